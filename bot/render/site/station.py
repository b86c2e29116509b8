"""A station's page: its summary sheet, its map and its QSOs."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

from bot.radio.minutes import DAY, from_minute
from bot.render.locale import utc_time
from bot.render.privacy import public_call, public_group
from bot.render.site.basemap import base_map
from bot.render.site.chart import chart_of
from bot.render.site.names import station_page
from bot.render.site.page import File, page
from bot.render.wording import say
from bot.rules.contest import Part
from bot.rules.results import Ranking, Results, Row, ScoredLog

_Line = tuple[bool, str, str, str, str, str, int | str, str]


def station_pages(results: Results, published: datetime | None) -> Iterator[File]:
    """A page for each station that has a row, and each base map once, before its first use."""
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
            logs=[(log, _lines(log, contest.part(log.log.part))) for log in entry.logs],
        )


def _places(results: Results) -> dict[str, list[tuple[Ranking, Row]]]:
    places = defaultdict(list)
    for ranking in results.tables:
        for row in ranking.rows:
            if row.entry:
                places[station_page(row.entry)].append((ranking, row))
    return places


def _lines(log: ScoredLog, part: Part) -> list[_Line]:
    """Only checked fields and the verdict's name: the evidence quotes lines as they were typed."""
    listener = log.log.category == "swl"
    verdicts = {record.verdict for record in log.records}
    labels = {verdict: say(f"verdict-{verdict}") for verdict in verdicts}
    first_day, last_day = part.minutes[0] // DAY, part.minutes[-1] // DAY
    only_day = first_day if first_day == last_day else None
    return [
        (
            record.counts,
            _when(record.qso.minute, only_day),
            "" if record.verdict == "void" else public_call(record.qso.call),
            public_call(record.qso.exchange)
            if listener
            else public_group(record.qso.sent_report, record.qso.sent_serial),
            public_group(record.qso.received_report, record.qso.received_serial),
            record.qso.locator,
            record.km or "",
            labels[record.verdict],
        )
        for record in log.records
    ]


def _when(minute: int | None, only_day: int | None) -> str:
    """With its day, unless that goes without saying."""
    if minute is None or minute // DAY == only_day:
        return utc_time(minute)
    return f"{_day(minute // DAY)} {utc_time(minute)}"


@lru_cache(maxsize=64)
def _day(number: int) -> str:
    return f"{from_minute(number * DAY):%d/%m}"
