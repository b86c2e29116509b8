"""What the correcteur should look at, and what each ruling could change."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from bot.radio.callsign import is_call
from bot.rules.contest import Contest
from bot.rules.results import Absentee, Doubt, Entry, Results, ScoredLog
from bot.rules.scoring import band_bonus, points_for
from bot.rules.verdict import Record

Stake = Literal["diploma", "place", "points"]
_STAKES: tuple[Stake, ...] = ("diploma", "place", "points")


def find_doubts(results: Results) -> list[Doubt]:
    """The doubtful lines of ranked logs, weightiest first. Each is weighed as if ruled alone."""
    standings = _Standings(results)
    doubts = [
        Doubt(
            log=log,
            record=record,
            stake=standings.stake(entry, log.log.band, on_band, overall),
            points=round(abs(overall)),
        )
        for entry in results.entries
        if not entry.ruling.disqualified
        for log, record, on_band, overall in _swings(entry, results.contest)
    ]
    doubts.sort(key=lambda doubt: (_STAKES.index(doubt.stake), -doubt.points))
    return list(_once_per_qso(doubts))


def _once_per_qso(doubts: list[Doubt]) -> Iterator[Doubt]:
    """A doubt that both sides share, as a time gap, is listed on the side where it weighs more."""
    listed = set()
    for doubt in doubts:
        record = doubt.record
        if record.doubt and (id(record.partner), record.doubt.code) not in listed:
            listed.add((id(record.qso), record.doubt.code))
            yield doubt


def absentees(results: Results) -> list[Absentee]:
    """Stations that sent no log at all, the most worked first."""
    entrants = {name for log in results.logs for name in (log.station, log.log.station)}
    worked: dict[str, set[str]] = defaultdict(set)
    for log in results.logs:
        if log.log.category != "swl" and log.unranked != "superseded":
            worked[log.station] |= {
                record.qso.station for record in log.records if record.partner is None
            }
    counts = Counter(station for stations in worked.values() for station in stations - entrants)
    found = [Absentee(call, count) for call, count in counts.items() if is_call(call)]
    return sorted(found, key=lambda absentee: (-absentee.worked_by, absentee.call))


def _swings(entry: Entry, contest: Contest) -> Iterator[tuple[ScoredLog, Record, Decimal, Decimal]]:
    """How the band and overall scores would move if each doubt were ruled the other way."""
    kept = (100 - entry.ruling.percent_off) / 100
    for band in entry.bands.values():
        pools = [band.logs] if contest.squares == "per-band" else [[log] for log in band.logs]
        for pool in pools:
            lines = [(log, record) for log in pool for record in log.records]
            doubtful = [(log, record) for log, record in lines if record.doubt and record.km]
            if not doubtful:
                continue
            km = sum(log.km for log in pool)
            squares = Counter(record.qso.locator[:4] for _, record in lines if record.counts)
            for log, record in doubtful:
                gain = _gain(record, km, squares, contest)
                qsos = band.qsos + (-1 if record.counts else 1)
                bonus = band_bonus(entry.activated + (qsos > 0) - (band.qsos > 0))
                overall = (entry.points + gain) * bonus - entry.points * entry.bonus
                yield log, record, gain * kept, overall * kept


def _gain(record: Record, km: int, squares: Counter[str], contest: Contest) -> int:
    sign = -1 if record.counts else 1
    decides_square = squares[record.qso.locator[:4]] == record.counts
    after = points_for(km + sign * (record.km or 0), len(squares) + sign * decides_square, contest)
    return after - points_for(km, len(squares), contest)


class _Standings:
    """The sorted scores of each ranking, and of each power class within the overall ones."""

    def __init__(self, results: Results) -> None:
        self._scores: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
        for ranking in results.rankings:
            for row in reversed(ranking.rows):
                self._scores[ranking.category, ranking.scope].append(row.score)
                if row.entry and ranking.scope == "overall":
                    self._scores[ranking.category, row.entry.power_class].append(row.score)

    def stake(self, entry: Entry, band: str, on_band: Decimal, overall: Decimal) -> Stake:
        in_class = self._scores[entry.category, entry.power_class]
        reaches_top = bool(in_class) and max(entry.score, entry.score + overall) >= in_class[-1]
        if reaches_top and _meets_a_rival(in_class, entry.score, overall):
            return "diploma"
        if _meets_a_rival(self._scores[entry.category, "overall"], entry.score, overall):
            return "place"
        if _meets_a_rival(self._scores[entry.category, band], entry.bands[band].score, on_band):
            return "place"
        return "points"


def _meets_a_rival(scores: list[Decimal], score: Decimal, change: Decimal) -> bool:
    low, high = sorted((score, score + change))
    return bisect_right(scores, high) - bisect_left(scores, low) > 1  # one is the station's own
