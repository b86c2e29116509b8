"""Each station's page across contests, and the list that leads to them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from bot.render.site.honours import Honours, Standing
from bot.render.site.names import STATION_LIST, history_page
from bot.render.site.page import File, page

_PREFIX = re.compile(r"F[A-Z]?\d(?=[A-Z])|T[KM]")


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
    """French calls by prefix, then the listeners and the neighbours."""
    groups, others = defaultdict(list), []
    for station in sorted(stations):
        if prefix := _PREFIX.match(station):
            groups[prefix[0]].append(station)
        else:
            others.append(station)
    return {**groups, "Autres": others} if others else groups
