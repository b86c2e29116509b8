"""Places and diplomas in a concours de courte durée (CCD §7, Common §8.B)."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from bot.rules.contest import Contest
from bot.rules.results import Award, Entry, Ranking, Row

T = TypeVar("T")

CATEGORIES = ("single", "multi", "swl")


def places(items: Iterable[T], merit: Callable[[T], Any]) -> Iterator[tuple[int, T]]:
    """Highest merit first. Equals share a place, in the order given, and the next is skipped."""
    rated = sorted(((merit(item), item) for item in items), key=lambda pair: pair[0], reverse=True)
    rank, previous = 0, None
    for position, (value, item) in enumerate(rated, 1):
        if value != previous:
            rank, previous = position, value
        yield rank, item


def merit(entry: Entry, scope: str = "overall") -> tuple[Decimal, Fraction]:
    """The score, then the tie-break: points × bands ÷ QSOs."""
    total = entry if scope == "overall" else entry.bands[scope]
    bands = entry.activated if scope == "overall" else 1
    return total.score, Fraction(total.score) * bands / (total.qsos or 1)


def rank(entries: list[Entry], contest: Contest) -> list[Ranking]:
    scopes = ["overall", *(contest.bands if contest.band_rankings else ())]
    rankings = (_ranking(entries, scope, category) for scope in scopes for category in CATEGORIES)
    return [ranking for ranking in rankings if ranking.rows]


def _ranking(entries: list[Entry], scope: str, category: str) -> Ranking:
    ranked = [
        entry
        for entry in entries
        if entry.category == category
        and not entry.ruling.disqualified
        and (scope == "overall" or scope in entry.bands)
    ]
    rows = [
        Row(
            rank=place,
            name=entry.call,
            score=entry.score if scope == "overall" else entry.bands[scope].score,
            station=entry.station,
            department=entry.department,
            entry=entry,
        )
        for place, entry in places(ranked, lambda entry: merit(entry, scope))
    ]
    return Ranking(scope, category, rows)


def diplomas(rankings: list[Ranking]) -> list[Award]:
    """The first of each power class in each overall ranking. A score of nothing wins nothing."""
    awards = []
    for ranking in rankings:
        if ranking.scope != "overall":
            continue
        for power_class in "ABC":
            rows = [
                row for row in ranking.rows if row.entry and row.entry.power_class == power_class
            ]
            awards += [
                Award(scope="overall", category=ranking.category, power_class=power_class, row=row)
                for row in rows
                if row.rank == rows[0].rank and row.score
            ]
    return awards
