"""Places and diplomas in a contest of logs (CCD §7, Common §8.B)."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from bot.grouping import grouped
from bot.rules.contests.contest import Contest
from bot.rules.results import HONORARY, Award, Entry, Ranking, Row

T = TypeVar("T")

CATEGORIES = ("single", "multi", "together", *HONORARY, "swl")


def places(items: Iterable[T], merit: Callable[[T], Any]) -> Iterator[tuple[int, T]]:
    """Yield each item with its place, best first. Equals share a place, and the next is skipped."""
    rated = sorted(((merit(item), item) for item in items), key=lambda pair: pair[0], reverse=True)
    rank, previous = 0, None
    for position, (value, item) in enumerate(rated, 1):
        if value != previous:
            rank, previous = position, value
        yield rank, item


def merit(entry: Entry, scope: str = "overall") -> tuple[Decimal, Fraction]:
    """Return what an entry is ranked by: its score, then points × bands ÷ QSOs to break a tie."""
    total = entry.total_for(scope)
    bands = total.activated if isinstance(total, Entry) else 1
    points, divisor = total.score.as_integer_ratio()  # arithmetic on Fractions is far slower
    return total.score, Fraction(points * bands, divisor * (total.qsos or 1))


def _category_on(entry: Entry, scope: str, contest: Contest) -> str:
    """Return the category of the scope's ranking that the entry is in."""
    if entry.category == "swl":
        return "swl"
    if contest.portable_apart and not entry.portable:
        return "fixed"
    if contest.honorary_classes and entry.class_on(scope) in contest.honorary_classes:
        return "honorary"
    group = contest.group(scope)
    return "together" if group and group.together else entry.category


def _diploma_class(entry: Entry, ranking: Ranking, rankings: list[Ranking]) -> str | None:
    """Return the class in which an entry competes for a ranking's diploma.

    That is "" if the ranking has one winner, and None if it has no diploma. CCD §7 rewards the
    overall ranking. Where there is no overall ranking, each band's takes its place.
    """
    if ranking.honorary:
        return None
    if ranking.scope in entry.groups:
        return ""
    if ranking.scope == "overall" or all(other.scope != "overall" for other in rankings):
        return entry.class_on(ranking.scope)
    return None


def rank(entries: list[Entry], contest: Contest) -> list[Ranking]:
    rankings = []
    for scope in contest.scopes:
        members: dict[str, list[Entry]] = {category: [] for category in CATEGORIES}
        for entry in entries:
            if entry.takes_part(scope) and not entry.ruling.disqualified:
                members[_category_on(entry, scope, contest)].append(entry)
        for category, ranked in members.items():
            if ranked:
                rankings.append(Ranking(scope, category, _rows(ranked, scope)))
    return rankings


def _rows(entries: list[Entry], scope: str) -> list[Row]:
    return [
        Row(
            rank=place,
            name=entry.call,
            score=entry.total_for(scope).score,
            station=entry.station,
            department=entry.department,
            entry=entry,
        )
        for place, entry in places(entries, lambda entry: merit(entry, scope))
    ]


def rivals(ranking: Ranking, rankings: list[Ranking]) -> dict[str, list[Row]]:
    """Return the rows that compete for each of a ranking's diplomas, by class, the best first."""
    by_class = grouped(
        (_diploma_class(row.entry, ranking, rankings), row) for row in ranking.rows if row.entry
    )
    return {power_class: rows for power_class, rows in by_class.items() if power_class is not None}


def diplomas(rankings: list[Ranking]) -> list[Award]:
    """Return the diplomas that the rankings give. A score of zero wins nothing."""
    assert all(row.entry for ranking in rankings for row in ranking.rows)
    return [
        Award(scope=ranking.scope, category=ranking.category, power_class=power_class, row=row)
        for ranking in rankings
        for power_class, rows in sorted(rivals(ranking, rankings).items())
        for row in rows
        if row.rank == rows[0].rank and row.score
    ]
