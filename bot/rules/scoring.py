"""From judged lines to each station's score (CCD §5 and §6)."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter

from bot.formats.log import Category
from bot.radio.band import band_order
from bot.radio.callsign import is_in_france
from bot.radio.department import department_of_locator
from bot.rules.contest import Contest
from bot.rules.results import BandTotal, Entry, ScoredLog
from bot.rules.rulings import Rulings, StationRuling
from bot.rules.verdict import COUNTING, JudgedLog, Record

_BONUS = (Decimal(1), Decimal(1), Decimal("1.1"), Decimal("1.3"), Decimal("1.5"))
_CENT = Decimal("0.01")
_km = attrgetter("km")


def band_bonus(bands: int) -> Decimal:
    return _BONUS[min(bands, len(_BONUS) - 1)]


def points_for(km: int, squares: int, contest: Contest) -> int:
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
        points=points_for(km, len(squares), contest),
        best_dx=max(counted, key=_km, default=None),
    )


def score_entries(logs: Iterable[ScoredLog], contest: Contest, rulings: Rulings) -> list[Entry]:
    by_station: dict[tuple[str, bool], list[ScoredLog]] = defaultdict(list)
    for scored in logs:
        if not scored.unranked:
            by_station[scored.station, scored.log.category == "swl"].append(scored)
    return [
        score_entry(own, contest, _ruling(own, rulings)) for _, own in sorted(by_station.items())
    ]


def score_entry(logs: list[ScoredLog], contest: Contest, ruling: StationRuling) -> Entry:
    logs = sorted(logs, key=lambda scored: (band_order(scored.log.band), scored.log.part))
    by_band: dict[str, list[ScoredLog]] = defaultdict(list)
    for scored in logs:
        by_band[scored.log.band].append(scored)
    bands = {band: _band_total(own, contest, ruling) for band, own in by_band.items()}
    activated = sum(total.qsos > 0 for total in bands.values())
    points = sum(total.points for total in bands.values())
    bonus = band_bonus(activated)
    score = _less_penalty(points * bonus, ruling.percent_off, ruling.points_off)
    if len(bands) == 1:  # points taken off cannot be shared between several bands
        bands[logs[0].log.band].score = score
    main = max(logs, key=lambda scored: scored.points)
    return Entry(
        station=main.station,
        call=main.call,
        locator=main.locator,
        category=_category(logs),
        power_class=ruling.power_class or max(scored.log.power_class for scored in logs),
        department=ruling.department or _department(logs, main),
        logs=sorted(logs, key=lambda scored: scored.log.part),
        bands=bands,
        activated=activated,
        qsos=sum(scored.qsos for scored in logs),
        points=points,
        bonus=bonus,
        score=score,
        best_dx=_best_dx(logs),
        ruling=ruling,
    )


def _ruling(logs: list[ScoredLog], rulings: Rulings) -> StationRuling:
    names = [logs[0].station, *(scored.log.station for scored in logs)]
    found = [rulings.stations[name] for name in names if name in rulings.stations]
    return found[0] if found else StationRuling()


def _band_total(logs: list[ScoredLog], contest: Contest, ruling: StationRuling) -> BandTotal:
    km = sum(scored.km for scored in logs)
    squares = frozenset[str]().union(*(scored.squares for scored in logs))
    if contest.squares == "per-band":
        points = points_for(km, len(squares), contest)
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
        best_dx=_best_dx(logs),
    )


def _less_penalty(score: Decimal, percent: Decimal, points: Decimal) -> Decimal:
    return max(score * (100 - percent) / 100 - points, Decimal(0)).quantize(_CENT)


def _best_dx(logs: list[ScoredLog]) -> Record | None:
    return max((scored.best_dx for scored in logs if scored.best_dx), key=_km, default=None)


def _category(logs: list[ScoredLog]) -> Category:
    """One band with several operators makes the whole station multi (Common §2.A)."""
    categories = [scored.log.category for scored in logs]
    return "multi" if "multi" in categories else categories[0]


def _department(logs: list[ScoredLog], main: ScoredLog) -> str:
    """What the main log says, else what the others agree on, else the locator's."""
    stated = {scored.log.department for scored in logs} - {""}
    if main.log.department or len(stated) == 1:
        return main.log.department or stated.pop()
    return department_of_locator(main.locator) if is_in_france(main.call) else ""
