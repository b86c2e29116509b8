"""Work out each station's score from its judged lines (CCD §5 and §6)."""

from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter

from bot.formats.log import Category
from bot.grouping import grouped
from bot.radio.band import band_order
from bot.radio.callsign import is_in_france
from bot.radio.department import department_of_locator
from bot.rules.contests.contest import Contest
from bot.rules.logs.portable import is_portable
from bot.rules.results import BandTotal, Entry, GroupTotal, ScoredLog, best_dx_of
from bot.rules.scores.rulings import Rulings, StationRuling
from bot.rules.verdict import COUNTING, JudgedLog

_CENT = Decimal("0.01")
_km = attrgetter("km")


def points_for(km: int, squares: int, contest: Contest) -> int:
    """Return the points that the distance and the squares earn, before any band factor."""
    return km * squares if contest.multiplier == "squares" else km


def score_log(judged: JudgedLog, contest: Contest, unranked: str = "") -> ScoredLog:
    counted = [record for record in judged.records if record.verdict in COUNTING]
    km = sum(map(_km, counted))
    squares = frozenset({record.qso.locator[:4] for record in counted})
    return ScoredLog(
        log=judged.log,
        records=judged.records,
        call=judged.call,
        locator=judged.locator,
        corrections=judged.corrections,
        unranked=unranked or judged.unranked or ("checklog" if judged.log.checklog else ""),
        qsos=len(counted),
        km=km,
        squares=squares,
        points=points_for(km, len(squares), contest) * contest.factor(judged.log.band),
        contest_class="" if judged.log.category == "swl" else contest.power_class(judged.log.watts),
        best_dx=max(counted, key=_km, default=None),
    )


def score_entries(logs: Iterable[ScoredLog], contest: Contest, rulings: Rulings) -> list[Entry]:
    ranked = (log for log in logs if not log.unranked)
    by_station = grouped(((log.station, log.log.category == "swl"), log) for log in ranked)
    return [
        score_entry(logs, contest, rulings.stations.get(station, StationRuling()))
        for (station, _), logs in sorted(by_station.items())
    ]


def score_entry(logs: list[ScoredLog], contest: Contest, ruling: StationRuling) -> Entry:
    logs = sorted(logs, key=lambda scored: (band_order(scored.log.band), scored.log.part))
    by_band = grouped((scored.log.band, scored) for scored in logs)
    bands = {band: _band_total(by_band[band], contest, ruling) for band in by_band}
    # Points taken off cannot be shared between bands. They come off the overall score or, where
    # none is ranked, the best band; and off any other score that holds all of that.
    best = max(bands.values(), key=lambda total: total.points)
    penalised = set(bands) if contest.overall_ranking else {best.band}
    if len(penalised) == 1:
        best.score = _less_penalty(Decimal(best.points), ruling.percent_off, ruling.points_off)
    overall = _group_total(list(bands.values()), contest.band_bonus, ruling, penalised)
    groups = {
        group.key: _group_total(totals, group.band_bonus, ruling, penalised)
        for group in contest.groups
        if (totals := [bands[band] for band in bands if band in group.bands])
    }
    main = max(logs, key=lambda scored: scored.points)
    highest_class = max(scored.power_class for scored in logs)
    return Entry(
        station=main.station,
        call=main.call,
        locator=main.locator,
        category=_category(logs),
        power_class=highest_class and (ruling.power_class or highest_class),
        department=ruling.department or _department(logs, main),
        logs=sorted(logs, key=lambda scored: scored.log.part),
        bands=bands,
        activated=overall.activated,
        qsos=sum(scored.qsos for scored in logs),
        points=overall.points,
        bonus=overall.bonus,
        score=overall.score,
        best_dx=best_dx_of(logs),
        ruling=ruling,
        groups=groups,
        portable=contest.portable_apart and is_portable(logs, ruling),
    )


def _band_total(logs: list[ScoredLog], contest: Contest, ruling: StationRuling) -> BandTotal:
    km = sum(scored.km for scored in logs)
    squares = frozenset[str]().union(*(scored.squares for scored in logs))
    if contest.squares == "per-band":
        points = points_for(km, len(squares), contest) * contest.factor(logs[0].log.band)
    else:
        points = sum(scored.points for scored in logs)
    return BandTotal(
        band=logs[0].log.band,
        logs=logs,
        qsos=sum(scored.qsos for scored in logs),
        km=km,
        squares=squares,
        points=points,
        score=_less_penalty(Decimal(points), ruling.percent_off, Decimal(0)),
        best_dx=best_dx_of(logs),
    )


def _group_total(
    totals: list[BandTotal], scale: tuple[Decimal, ...], ruling: StationRuling, penalised: set[str]
) -> GroupTotal:
    """Add up some bands, with their bonus. The scale's last step holds for any more bands."""
    bands = tuple(total.band for total in totals)
    activated = sum(total.qsos > 0 for total in totals)
    points = sum(total.points for total in totals)
    bonus = scale[min(activated, len(scale)) - 1] if activated else Decimal(1)
    points_off = ruling.points_off if penalised.issubset(bands) else Decimal(0)
    score = _less_penalty(points * bonus, ruling.percent_off, points_off)
    return GroupTotal(bands=bands, activated=activated, points=points, bonus=bonus, score=score)


def _less_penalty(score: Decimal, percent: Decimal, points: Decimal) -> Decimal:
    return max(score * (100 - percent) / 100 - points, Decimal(0)).quantize(_CENT)


def _category(logs: list[ScoredLog]) -> Category:
    """Return the station's category: multi if any band had several operators (Common §2.A)."""
    categories = [scored.log.category for scored in logs]
    return "multi" if "multi" in categories else categories[0]


def _department(logs: list[ScoredLog], main: ScoredLog) -> str:
    """Return the main log's department, else the one that the others give, else the locator's."""
    stated = {scored.log.department for scored in logs} - {""}
    if main.log.department or len(stated) == 1:
        return main.log.department or stated.pop()
    return department_of_locator(main.locator) if is_in_france(main.call) else ""
