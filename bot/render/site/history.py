"""The pages across contests: each station's results, and each year's awards (Common §10.B)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from bot.render.diploma import DiplomaTexts, diploma_texts, diplomas_pdf
from bot.render.site.names import (
    STATION_LIST,
    awards_page,
    diplomas_file,
    history_page,
    station_page,
)
from bot.render.site.page import File, page
from bot.render.titles import award_title, contest_dates, ranking_title, winner_name
from bot.render.wording import tell
from bot.rules.results import Results, lost_qsos

_PREFIX = re.compile(r"F[A-Z]?\d(?=[A-Z])|T[KM]")


class StationPlace(Struct):
    title: str
    anchor: str  # on the contest's page
    rank: int
    entrants: int
    score: Decimal


class Standing(Struct):
    """One station's places, awards and QSO counts in one contest."""

    station: str
    call: str
    page: str = ""  # in the contest's folder; the Challenge has none
    places: list[StationPlace] = []
    awards: list[str] = []
    counted: int = 0  # QSOs
    lost: int = 0


class Prize(Struct):
    name: str
    station: str  # "" for a department
    title: str
    medal: str
    cup: bool
    diploma: DiplomaTexts


class Honours(Struct):
    """A publication's summary, so that publishing one contest need not load the others whole."""

    id: str  # the contest's
    name: str
    year: int
    dates: str
    order: tuple[datetime, bool, str]  # a Challenge year sorts after its last quarter
    published: date
    standings: list[Standing]
    prizes: list[Prize]


def honours_of(results: Results, published: date) -> Honours:
    contest = results.contest
    prizes = [
        Prize(
            winner_name(award),
            award.row.station,
            tell(award_title(award, contest)),
            award.power_class or str(award.row.rank),
            award.cup,
            diploma_texts(award, contest, published),
        )
        for award in results.awards
    ]
    order = contest.deadline, contest.sums_quarters, contest.id
    about = contest.id, contest.name, contest.year, contest_dates(contest), order
    return Honours(*about, published, _standings(results), prizes)


def _standings(results: Results) -> list[Standing]:
    # A licensed station that also sends a listener's log has two standings and two pages.
    standings: dict[tuple[str, str], Standing] = {}
    for ranking in results.rankings:
        title = tell(ranking_title(ranking, results.contest))
        anchor = f"{ranking.scope}-{ranking.category}"
        is_printed = any(table is ranking for table in results.tables)
        for row in (row for row in ranking.rows if row.station):
            page = station_page(row.entry) if row.entry else ""
            standing = standings.setdefault((row.station, page), Standing(row.station, row.name))
            if is_printed:
                place = StationPlace(title, anchor, row.rank, len(ranking.rows), row.score)
                standing.places.append(place)
            if row.entry and not standing.page:
                standing.page = page
                logs = [scored for scored in row.entry.logs if scored.records]
                standing.counted = sum(scored.qsos for scored in logs)
                standing.lost = lost_qsos(logs)
    for award in results.awards:
        if award.row.station:
            page = station_page(award.row.entry) if award.row.entry else ""
            title = tell(award_title(award, results.contest))
            standings[award.row.station, page].awards.append(title)
    return list(standings.values())


def history_pages(published: list[Honours]) -> Iterator[File]:
    histories: dict[str, list[tuple[Honours, Standing]]] = defaultdict(list)
    for contest in sorted(published, key=lambda contest: contest.order, reverse=True):
        for standing in contest.standings:
            histories[standing.station].append((contest, standing))
    for station, history in histories.items():
        years = defaultdict(list)
        for contest, standing in history:
            years[contest.year].append((contest, standing))
        yield page(
            history_page(station),
            "history.html",
            station=station,
            years=years,
            contests=len({contest.id for contest, _ in history}),
            awards=sum(len(standing.awards) for _, standing in history),
            counted=sum(standing.counted for _, standing in history),
            lost=sum(standing.lost for _, standing in history),
        )
    if histories:
        yield page(STATION_LIST, "stations.html", count=len(histories), groups=_grouped(histories))


def _grouped(stations: Iterable[str]) -> dict[str, list[str]]:
    """Group French calls by prefix, and put listeners and foreign calls in a last group."""
    groups, others = defaultdict(list), []
    for station in sorted(stations):
        if prefix := _PREFIX.match(station):
            groups[prefix[0]].append(station)
        else:
            others.append(station)
    return {**groups, "Autres": others} if others else groups


def awards_pages(year: int, published: list[Honours]) -> Iterator[File]:
    """Yield a year's awards page and its diplomas, given that year's published contests."""
    published = sorted(published, key=lambda contest: contest.order)
    prizes = [prize for contest in published for prize in contest.prizes]
    if prizes:
        yield diplomas_file(year), year_pdf(year, published)
    yield page(
        awards_page(year),
        "awards.html",
        year=year,
        contests=[contest for contest in published if contest.prizes],
        diplomas=len(prizes),
        cups=sum(prize.cup for prize in prizes),
    )


def year_pdf(year: int, published: list[Honours]) -> bytes:
    diplomas = [prize.diploma for contest in published for prize in contest.prizes]
    latest = max(contest.published for contest in published if contest.prizes)
    return diplomas_pdf(f"Diplômes {year}", diplomas, latest)
