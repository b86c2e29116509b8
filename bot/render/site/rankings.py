"""A contest's results: its rankings in full, then a page for each ranked station."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import cache, lru_cache
from html import escape
from typing import get_args

from bot.radio.minutes import DAY, from_minute
from bot.render.csv import tables_csv
from bot.render.locale import utc_time
from bot.render.privacy import public_call, public_group
from bot.render.site.map import base_map, chart_of
from bot.render.site.names import ranking_file, station_page
from bot.render.site.page import File, challenge_tabs, page
from bot.render.tables import ranking_table
from bot.render.wording import say
from bot.rules.contests.contest import USUAL_CLASSES, Part
from bot.rules.results import Entry, Ranking, Results, Row, ScoredLog
from bot.rules.verdict import COUNTING, Verdict

_LOST_ROW = '<tr class="lost">'


def results_pages(
    results: Results, published: datetime | None, others: Collection[str] = ()
) -> Iterator[File]:
    """Yield a contest's pages. `others` holds the ids of the contests that have a page.

    The index comes last, so that it never links to a page that is not written yet.
    """
    contest = results.contest
    yield from _station_pages(results, published)
    tables = [(ranking, ranking_table(ranking, results)) for ranking in results.tables]
    for ranking, table in tables:
        yield f"{contest.id}/{ranking_file(ranking)}", tables_csv([table])
    rows = [row for ranking in results.tables for row in ranking.rows if row.station]
    ranked = {row.station: row.entry for row in rows if row.entry}.values()
    check_logs = {log.call for log in results.logs if log.unranked in ("checklog", "late")}
    awards = defaultdict(list)
    for award in results.awards:
        awards[award.scope, award.category].append(award)
    yield page(
        f"{contest.id}/index.html",
        "rankings.html",
        contest=contest,
        published=published,
        tabs=challenge_tabs(contest, others),
        tables=tables,
        awards=list(awards.values()),
        stations=len({row.station for row in rows}),
        qsos=sum(entry.qsos for entry in ranked),
        best_km=max((entry.best_dx.km or 0 for entry in ranked if entry.best_dx), default=0),
        check_logs=sorted(check_logs),
        note=results.note,
        soapbox=results.soapbox,
        unusual_classes=contest.power_classes != USUAL_CLASSES,
    )


def _station_pages(results: Results, published: datetime | None) -> Iterator[File]:
    """Yield each ranked station's page, and each base map once, before its first use."""
    contest = results.contest
    places = _places(results)
    drawn = set()
    for entry in results.entries:
        name = station_page(entry)
        if name not in places:
            continue
        chart = chart_of(entry)
        if chart and chart.frame not in drawn:
            drawn.add(chart.frame)
            yield page(f"{contest.id}/{chart.frame.file}", "basemap.svg", **base_map(chart.frame))
        yield page(
            f"{contest.id}/{name}",
            "station.html",
            contest=contest,
            published=published,
            entry=entry,
            places=places[name],
            awards=[award for award in results.awards if award.row.entry is entry],
            chart=chart,
            logs=[(log, _table_rows(log, contest.part(log.log.part))) for log in entry.logs],
            legend=_legend(entry),
        )


def _places(results: Results) -> dict[str, list[tuple[Ranking, Row]]]:
    places = defaultdict(list)
    for ranking in results.tables:
        for row in ranking.rows:
            if row.entry:
                places[station_page(row.entry)].append((ranking, row))
    return places


def _legend(entry: Entry) -> dict[bool, list[str]]:
    """Return the verdicts on a station's page, by whether they count."""
    used = {record.verdict for log in entry.logs for record in log.records}
    verdicts = [verdict for verdict in get_args(Verdict) if verdict in used]
    return {
        counts: [verdict for verdict in verdicts if (verdict in COUNTING) == counts]
        for counts in (True, False)
    }


def _table_rows(log: ScoredLog, part: Part) -> str:
    """Return a log's QSOs as escaped HTML rows, with only checked fields and the verdict's name.

    A contest has hundreds of thousands of these rows, which a template writes too slowly.
    """
    is_listener = log.log.category == "swl"
    first_day, last_day = part.minutes[0] // DAY, part.minutes[-1] // DAY
    only_day = first_day if first_day == last_day else None
    rows = []
    for record in log.records:
        qso, verdict = record.qso, record.verdict
        sent = _call(qso.exchange) if is_listener else _group(qso.sent_report, qso.sent_serial)
        rows.append(
            f"{'<tr>' if verdict in COUNTING else _LOST_ROW}<td>{_when(qso.minute, only_day)}"
            f"<td>{'' if verdict == 'void' else _call(qso.call)}<td>{sent}"
            f"<td>{_group(qso.received_report, qso.received_serial)}<td>{_escaped(qso.locator)}"
            f"<td>{record.km or ''}<td>{_label(verdict)}\n"
        )
    return "".join(rows)


_escaped = lru_cache(maxsize=16_384)(escape)


@lru_cache(maxsize=16_384)
def _call(call: str) -> str:
    return escape(public_call(call))


@lru_cache(maxsize=16_384)
def _group(report: str, serial: int | None) -> str:
    return escape(public_group(report, serial))


@cache
def _label(verdict: Verdict) -> str:
    return escape(say(f"verdict-{verdict}"))


@lru_cache(maxsize=4096)
def _when(minute: int | None, only_day: int | None) -> str:
    """Return a QSO's time, with its date unless that is the only day of the part."""
    if minute is None or minute // DAY == only_day:
        return utc_time(minute)
    return f"{from_minute(minute):%d/%m} {utc_time(minute)}"
