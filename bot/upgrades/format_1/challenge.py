"""The results of a Challenge quarter or year, as format 1 had them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, product

from msgspec.structs import replace

from bot.desk.versions.contest_files import ContestFiles
from bot.formats.report import Report
from bot.radio.callsign import station_of
from bot.rules.challenge.ranking import report_rankings, yearly_awards
from bot.rules.challenge.reports import score_report
from bot.rules.contests.contest import Contest
from bot.rules.results import Results, ScoredReport
from bot.upgrades.format_1.record import KeptResults, MailedDetails, band_line, missing_detail

KeptQuarter = tuple[ContestFiles, MailedDetails, set[str]]  # with the stations that were left out

_MOST_TRIES = 5000


def old_challenge_results(
    contest: Contest, kept: KeptResults, quarters: list[KeptQuarter]
) -> Results:
    """Return results in which each station's reports add up to its kept points on every band."""
    points: dict[str, dict[str, int]] = defaultdict(dict)
    for ranking in kept.rankings:
        for row in ranking.rows if ranking.scope != "departments" else ():
            points[row.name][ranking.scope] = int(row.score)
    results = Results(contest=contest)
    for call, by_scope in sorted(points.items(), key=lambda pair: station_of(pair[0])):
        choices = [list(_reports(station_of(call), *quarter)) for quarter in quarters]
        tries = (list(filter(None, choice)) for choice in islice(product(*choices), _MOST_TRIES))
        found = next((reports for reports in tries if _points(reports) == by_scope), [])
        if not found:
            results.problems.append(missing_detail("rebuilt-report", call=call))
        results.reports += found or (
            [_placeholder(call, by_scope, contest)] if contest.quarter else []
        )
    _rank(results, kept)
    return results


def _reports(
    station: str, files: ContestFiles, mailed: MailedDetails, left_out: set[str]
) -> Iterator[ScoredReport | None]:
    """Yield the reports that may have counted for a quarter, the likeliest first, or None."""
    quarter, standing = files.contest, files.standing_in(("report", station, "", 0))
    if not standing or files.state_of(standing) == "late" or station in left_out:
        yield None
    versions = [sent for sent in reversed(files.of(station)) if sent.kind == "report"]
    tables = [report for report in mailed.reports if report.station == station]
    ruling = files.effects.stations.get(station)
    for sent in sorted(versions, key=lambda sent: sent != standing):
        content = files.read(sent)[0]
        report = content if isinstance(content, Report) else _empty(sent.call, quarter, sent.name)
        departments = [ruling and ruling.department, mailed.departments.get(sent.call)]
        departments += [report.department, *(table.department for table in tables)]
        report = replace(report, call=sent.call, department=next(filter(None, departments), ""))
        if content:
            yield score_report(report)
        if sent == standing:
            yield from (score_report(replace(report, lines=table.lines)) for table in tables)
    yield None


def _points(reports: list[ScoredReport]) -> dict[str, int]:
    """Return the points of these reports, overall and on each band."""
    points: Counter[str] = Counter()
    for scored in reports:
        points.update({"overall": scored.points, **scored.bands})
    return dict(points)


def _empty(call: str, quarter: Contest, file: str = "") -> Report:
    station, year, number = station_of(call), quarter.year, quarter.quarter
    return Report(
        file=file, call=call, station=station, year=year, quarter=number, department="", lines=[]
    )


def _placeholder(call: str, points: dict[str, int], quarter: Contest) -> ScoredReport:
    """Return a report that has these points, and none of the counts behind them."""
    bands = {band: value for band, value in points.items() if band != "overall"}
    report = _empty(call, quarter)
    report.lines = [band_line(band, [0] * 5) for band in bands]
    scored = score_report(report)
    for line in scored.lines:
        line.points = bands[line.line.band]
    return replace(scored, bands=bands, points=points["overall"])


def _rank(results: Results, kept: KeptResults) -> None:
    """Give the results the kept rankings. Today's rankings fill in their other columns."""
    contest = results.contest
    today = {
        (ranking.scope, row.station or row.name): row
        for ranking in report_rankings(results.reports, contest)
        for row in ranking.rows
    }
    for ranking in kept.rankings:
        rows = []
        for row in ranking.rows:
            station = "" if ranking.scope == "departments" else station_of(row.name)
            bare = replace(row, station=station, quarters=() if contest.quarter else (None,) * 4)
            full = today.get((ranking.scope, station or row.name), bare)
            if not station and (full is bare or full.score != row.score):
                results.problems.append(missing_detail("rebuilt-department", name=row.name))
                full = replace(bare, department=row.name)
            rows.append(replace(full, rank=row.rank, name=row.name, score=row.score))
        results.rankings.append(replace(ranking, rows=rows))
    results.awards = [] if contest.quarter else yearly_awards(results.rankings)
