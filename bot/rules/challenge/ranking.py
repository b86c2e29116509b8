"""The Challenge THF's rankings and awards (art. 8, 9 and 13)."""

from collections.abc import Callable, Collection, Iterable
from decimal import Decimal

from msgspec.structs import replace

from bot.grouping import grouped
from bot.rules.contests.contest import Contest
from bot.rules.results import Award, Ranking, Row, ScoredReport
from bot.rules.scores.ranking import places

_QUARTERS = (1, 2, 3, 4)
_FEWEST_REPORTS = 3  # for a department to be ranked (art. 8)
_DIPLOMAS = 3


def report_rankings(reports: list[ScoredReport], contest: Contest) -> list[Ranking]:
    """Return the rankings of a quarter or a year, less those that have no row."""
    yearly = contest.sums_quarters
    departments = _yearly_departments(reports) if yearly else _departments(reports)
    rankings = [*_individual(reports, contest.bands, yearly), departments]
    return [ranking for ranking in rankings if ranking.rows]


def yearly_awards(rankings: list[Ranking], excluded: Collection[str] = ()) -> list[Award]:
    """Return the cups and diplomas, which go by the places among the stations not `excluded`.

    Listeners have one set of awards, over all bands. A score of nothing wins nothing.
    """
    return [
        Award(scope=ranking.scope, category=ranking.category, row=row, cup=row.rank == 1)
        for ranking in rankings
        if ranking.category != "swl" or ranking.scope == "overall"
        for row in _without(ranking.rows, excluded)
        if row.rank <= _DIPLOMAS and row.score
    ]


def _without(rows: list[Row], excluded: Collection[str]) -> list[Row]:
    others = [row for row in rows if row.station not in excluded]
    return rows if len(others) == len(rows) else _ranked(others)


def _individual(reports: list[ScoredReport], bands: list[str], yearly: bool) -> list[Ranking]:
    rankings = []
    for scope in ("overall", *bands):
        for category in ("om", "swl"):
            entered = [scored for scored in reports if scored.category == category]
            if scope != "overall":
                entered = [scored for scored in entered if scope in scored.bands]
            stations = grouped((scored.report.station, scored) for scored in entered)
            rows = [_station_row(sent, scope, yearly) for sent in stations.values()]
            rankings.append(Ranking(scope, category, _ranked(rows)))
    return rankings


def _station_row(reports: list[ScoredReport], scope: str, yearly: bool) -> Row:
    """Return a station's row, under the call and the department of its latest report."""
    points = {
        scored.report.quarter: scored.points if scope == "overall" else scored.bands[scope]
        for scored in reports
    }
    latest = max((scored.report for scored in reports), key=lambda report: report.quarter)
    return Row(
        rank=0,
        name=latest.call,
        score=Decimal(sum(points.values())),
        station=latest.station,
        department=latest.department,
        reports=len(reports),
        quarters=tuple(map(points.get, _QUARTERS)) if yearly else (),
    )


def _departments(reports: Iterable[ScoredReport]) -> Ranking:
    departments = grouped((scored.report.department, scored) for scored in reports)
    rows = [
        Row(
            rank=0,
            name=department,
            score=Decimal(sum(scored.points for scored in sent)),
            department=department,
            reports=len(sent),
        )
        for department, sent in departments.items()
        if len(sent) >= _FEWEST_REPORTS
    ]
    return Ranking("departments", "all", _ranked(rows))


def _yearly_departments(reports: list[ScoredReport]) -> Ranking:
    """Rank the departments that were ranked every quarter by their sum of places (art. 9)."""
    by_quarter = grouped((scored.report.quarter, scored) for scored in reports)
    rankings = [_departments(by_quarter[quarter]) for quarter in _QUARTERS]
    history = grouped((row.name, row) for ranking in rankings for row in ranking.rows)
    rows = [
        replace(
            quarters[0],
            score=Decimal(sum(row.rank for row in quarters)),
            reports=sum(row.reports for row in quarters),
            quarters=tuple(row.rank for row in quarters),
        )
        for quarters in history.values()
        if len(quarters) == len(_QUARTERS)
    ]
    return Ranking("departments", "all", _ranked(rows, lambda row: -row.score))


def _ranked(rows: list[Row], merit: Callable[[Row], Decimal] = lambda row: row.score) -> list[Row]:
    by_name = sorted(rows, key=lambda row: row.name)
    return [replace(row, rank=place) for place, row in places(by_name, merit)]
