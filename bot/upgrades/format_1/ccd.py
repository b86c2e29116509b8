"""The results of a contest of logs, as format 1 had them."""

import re
from collections import defaultdict
from collections.abc import Iterator

from msgspec import convert
from msgspec.structs import replace

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.results.compute import results_of
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import Category, Log, LogKey
from bot.radio.callsign import station_of
from bot.radio.locator import distances_km
from bot.render.wording import tell
from bot.rules.contests.contest import Contest
from bot.rules.logs.alone import judge_alone
from bot.rules.results import Entry, Ranking, Results, Row, ScoredLog
from bot.rules.scores.ranking import diplomas
from bot.rules.scores.rulings import Rulings, StationRuling
from bot.rules.scores.scoring import score_entries, score_entry, score_log
from bot.rules.verdict import JudgedLog, Record
from bot.upgrades.format_1 import sentences
from bot.upgrades.format_1.record import KeptResults, LogFigures, MailedLog, missing_detail
from bot.upgrades.format_1.verdicts import old_records

_WATTS = re.compile(r"(\d[\d,\xa0]*(?:\.\d+)?)\sW(?:,|$)")


def old_ccd_results(desk: Desk, contest: Contest, kept: KeptResults) -> Results:
    """Return a contest's results, with each log rebuilt to give the points that format 1 kept."""
    files = files_of(desk.spool, contest, kept.mark)
    today = {scored.log.key: scored for scored in results_of(desk, contest, kept.mark).logs}
    mailed_by_log, entrants = defaultdict(list), defaultdict(set)
    for mailed in kept.mailed.logs:
        mailed_by_log[mailed.figures.key].append(mailed)
    for figures in kept.logs:
        entrants[figures.band, figures.part].add(figures.key[0])
    results = Results(contest=contest)
    for figures in kept.logs:
        versions = list(_versions(files, figures, today))
        mails = mailed_by_log[figures.key]
        described = min(mails, key=lambda log: log.figures.points != figures.points, default=None)
        others = entrants[figures.band, figures.part]
        scored, missing = _old_log(versions, figures, described, contest, others)
        scored.log.category = files.effects.categories.get(figures.key[0], scored.log.category)
        # Format 1 gave listeners a class too.
        scored.contest_class = scored.contest_class or contest.power_class(scored.log.watts)
        if not (described and described.in_report and described.figures.points == figures.points):
            _take_from_rankings(scored, kept.rankings, files)
        results.logs.append(scored)
        is_class_unknown = not (scored.unranked or (described and described.power_class))
        for code in filter(None, [missing, is_class_unknown and "class"]):
            results.problems.append(
                missing_detail(f"rebuilt-{code}", call=figures.call, band=figures.band)
            )
    ruled = files.effects.stations
    as_ranked = {
        log.station: ruled[log.log.station] for log in results.logs if log.log.station in ruled
    }
    results.entries = score_entries(results.logs, contest, Rulings(stations=as_ranked | ruled))
    for entry in results.entries:
        mailed_department = kept.mailed.departments.get(entry.call)
        stated = _stated_department(entry) if mailed_department is None else mailed_department
        entry.department = entry.ruling.department or stated
    return _ranked(results, kept)


def ccd_places_and_scores(contest: Contest, kept: KeptResults) -> Results:
    """Return results that hold only the places, scores and points that format 1 kept."""
    logs = [replace(_placeholder(figures, contest), points=figures.points) for figures in kept.logs]
    results = _ranked(Results(contest=contest, logs=logs), kept)
    return replace(results, awards=[])


def _versions(
    files: ContestFiles, figures: LogFigures, today: dict[LogKey, ScoredLog]
) -> Iterator[ScoredLog]:
    """Yield each version of a log as it is scored today, then an empty one.

    The version that stands comes first, but another may have stood under the deadline of the time.
    """
    slot = "log", *figures.key
    standing = files.standing_in(slot)
    versions = [sent for sent in reversed(files.of(slot[1])) if sent.slot == slot]
    for sent in sorted(versions, key=lambda sent: sent != standing):
        if log := files.log_of(sent):
            scored = today.get(figures.key) if sent == standing else None
            scored = scored or score_log(judge_alone(log, files.contest), files.contest)
            yield replace(scored, log=replace(scored.log, call=figures.call))
    yield _placeholder(figures, files.contest)


def _placeholder(figures: LogFigures, contest: Contest) -> ScoredLog:
    station, band, part = figures.key
    log = Log(
        file="", call=figures.call, station=station, locator="", band=band, qsos=[], part=part
    )
    return score_log(JudgedLog(log, [], log.call, ""), contest)


def _take_from_rankings(scored: ScoredLog, rankings: list[Ranking], files: ContestFiles) -> None:
    """Set a log's call, and whether it was ranked, from the rankings, when no report tells."""
    log, effects = scored.log, files.effects
    scopes = {ranking.scope for ranking in rankings}
    scope = log.band if log.band in scopes else "overall"
    rows = (row for ranking in rankings if ranking.scope == scope for row in ranking.rows)
    is_ranked = scored.station in {station_of(row.name) for row in rows}
    if not is_ranked:
        scored.call = log.call
    ruled = [why for logs, why in effects.unranked if logs.covers(log.key)]
    if ruled:
        scored.unranked = ruled[-1]
    elif not is_ranked:
        if not effects.stations.get(log.station, StationRuling()).disqualified:
            scored.unranked = scored.unranked or "checklog"
    elif scope == log.band or len(files.entries(log.station)) == 1:
        scored.unranked = ""


def _stated_department(entry: Entry) -> str:
    """Return the department that the logs state. Format 1 took none from the locator."""
    main = max(entry.logs, key=lambda scored: scored.points)
    stated = {scored.log.department for scored in entry.logs} - {""}
    return main.log.department or (stated.pop() if len(stated) == 1 else "")


def _ranked(results: Results, kept: KeptResults) -> Results:
    """Give the results the rankings that format 1 kept, whatever their logs add up to."""
    for ranking in kept.rankings:
        rows = [_row(row, ranking, results) for row in ranking.rows]
        results.rankings.append(replace(ranking, rows=rows))
    results.awards = diplomas(results.rankings)
    return results


def _row(row: Row, ranking: Ranking, results: Results) -> Row:
    """Return a kept row, linked to its entry. The entry takes the row's score and category."""
    station, scope, contest = station_of(row.name), ranking.scope, results.contest
    entries = [entry for entry in results.entries if entry.station == station]
    entries.sort(key=lambda entry: entry.category != ranking.category)
    if not entries:
        logs = [scored for scored in results.logs if scored.station == station]
        figures = LogFigures(row.name, contest.bands[0], 1, 0)
        entries = [score_entry(logs or [_placeholder(figures, contest)], contest, StationRuling())]
        results.entries += entries
    entry = entries[0]
    if scope != "overall" and scope not in entry.bands:
        blank = _placeholder(LogFigures(row.name, scope, 1, 0), contest)
        entry.bands |= score_entry([blank], contest, StationRuling()).bands
    total = entry.total_for(scope)
    if total.score != row.score:
        results.problems.append(missing_detail("rebuilt-total", call=row.name))
    total.score, entry.call = row.score, row.name
    entry.category = convert(ranking.category, Category)
    return replace(row, station=station, department=entry.department, entry=entry)


def _old_log(
    versions: list[ScoredLog],
    figures: LogFigures,
    mailed: MailedLog | None,
    contest: Contest,
    entrants: set[str],
) -> tuple[ScoredLog, str]:
    """Return a log as format 1 scored it, and what it lacks: "", "checks" or "lines".

    `versions` are scored by today's rules, the likeliest first. The kept points show which one
    stood, and from which locator.
    """
    is_current = bool(mailed and mailed.figures.points == figures.points)
    attempts = []
    for today in versions:
        records, is_proven = old_records(today, figures, mailed, entrants)
        corrected = sentences.corrected_locator(mailed.corrections) if mailed else today.locator
        for locator in dict.fromkeys(filter(None, [corrected, today.log.locator, today.locator])):
            scored = _scored(today, records, locator, mailed, contest)
            if scored.points == figures.points and (is_proven or is_current):
                return scored, "" if is_proven else "checks"
            attempts.append(scored)
    likeliest = attempts[0] if attempts else _scored(versions[0], [], "", mailed, contest)
    bare = replace(likeliest, records=[], points=figures.points)
    if likeliest.points == figures.points:
        return bare, "lines"
    qsos, km, squares = (
        (mailed.qsos, mailed.km, mailed.squares) if mailed and is_current else (0, 0, 0)
    )
    unnamed = frozenset(map(str, range(squares)))  # only their number is ever shown
    return replace(bare, qsos=qsos, km=km, squares=unnamed, best_dx=None), "lines"


def _scored(
    today: ScoredLog,
    records: list[Record],
    locator: str,
    mailed: MailedLog | None,
    contest: Contest,
) -> ScoredLog:
    distances = distances_km(locator, [record.qso.locator for record in records])
    records = [
        replace(record, km=km or 0 if record.counts else km)
        for record, km in zip(records, distances, strict=True)
    ]
    judged = JudgedLog(today.log, records, today.call, locator)
    if not mailed:
        if locator != today.log.locator:
            judged.corrections = today.corrections
        return replace(score_log(judged, contest), unranked=today.unranked)
    judged.log = _as_read(today.log, mailed, contest)
    judged.call = sentences.corrected_call(mailed.corrections) or today.log.call
    bilingual = {tell(phrase, mailed.language): phrase for phrase in today.corrections}
    judged.corrections = [
        bilingual.get(sentence) or sentences.correction(sentence) for sentence in mailed.corrections
    ]
    scored = score_log(judged, contest)
    power_class = mailed.power_class or scored.power_class
    return replace(scored, unranked=mailed.unranked, contest_class=power_class)


def _as_read(log: Log, mailed: MailedLog, contest: Contest) -> Log:
    """Return a log with the category and power that were mailed, as today's reader may differ."""
    watts = log.watts
    if mailed.equipment is not None:
        comma = "." if mailed.language == "fr" else ""  # a decimal mark, or between thousands
        written = _WATTS.match(mailed.equipment.removeprefix(f"{log.transmitter}, "))
        watts = float(written[1].replace("\xa0", "").replace(",", comma)) if written else None
        if log.watts and watts is not None and abs(log.watts - watts) < 0.01:  # it was rounded
            watts = log.watts
    if mailed.power_class and contest.power_class(watts) != mailed.power_class:
        fits = contest.power_class(log.watts) == mailed.power_class
        watts = log.watts if fits else watts  # a band's power is that of its strongest part
    return replace(log, category=mailed.category or log.category, watts=watts or None)
