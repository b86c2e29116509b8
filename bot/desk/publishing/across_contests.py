"""The pages that draw on several publications: each station's, and each year's awards."""

import json
from collections import defaultdict

import msgspec

from bot.desk.desk import Desk
from bot.desk.publishing.pages import sweep_folder, write_site
from bot.desk.results.published import Publication, load
from bot.render.site.history import Honours, awards_pages, history_pages, honours_of
from bot.render.site.names import AWARDS, STATION_LIST, STATIONS, awards_page, diplomas_file
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision

Published = list[tuple[Contest, StoredDecision]]

_LAYOUT = 1  # raise it when `Honours` changes: the stored values are then worked out again


def honours_in(publication: Publication) -> Honours:
    return honours_of(publication.results, publication.published.astimezone(PARIS).date())


def keep_honours(spool: Spool, publication: Publication) -> Honours:
    honours = honours_in(publication)
    encoded = msgspec.json.encode(honours).decode()
    spool.set_fact(f"honours {honours.id}", f"{_LAYOUT} {publication.decision.id} {encoded}")
    return honours


def update_across_contests(desk: Desk, published: Published) -> None:
    spool, site = desk.spool, desk.config.site
    if _is_stale(desk, STATIONS, published):
        pages = history_pages([_honours(spool, decision) for _, decision in published])
        write_site(desk.config, pages, sweep=STATIONS)
        _mark_written(desk, STATIONS, published, [STATION_LIST])
    years: dict[int, Published] = defaultdict(list)
    for contest, decision in published:
        years[contest.year].append((contest, decision))
    for year, of_year in years.items():
        if _is_stale(desk, f"{AWARDS} {year}", of_year):
            files = dict(awards_pages(year, [_honours(spool, decision) for _, decision in of_year]))
            write_site(desk.config, files.items())
            if diplomas_file(year) not in files:
                (site / diplomas_file(year)).unlink(missing_ok=True)
            _mark_written(desk, f"{AWARDS} {year}", of_year, list(files))
    kept = {site / name(year) for year in years for name in (awards_page, diplomas_file)}
    sweep_folder(site / AWARDS, kept)


def _honours(spool: Spool, decision: StoredDecision) -> Honours:
    kept, mark = spool.fact(f"honours {decision.contest}"), f"{_LAYOUT} {decision.id} "
    if kept.startswith(mark):
        return msgspec.json.decode(kept.removeprefix(mark), type=Honours)
    return keep_honours(spool, load(spool, decision))


def _is_stale(desk: Desk, part: str, published: Published) -> bool:
    """Say whether a part of the site was written from other publications, or has been deleted."""
    numbers, names = json.loads(desk.spool.fact(f"site {part}") or "[[], []]")
    is_whole = all((desk.config.site / name).exists() for name in names)
    return numbers != [decision.id for _, decision in published] or not is_whole


def _mark_written(desk: Desk, part: str, published: Published, names: list[str]) -> None:
    written = [name for name in names if (desk.config.site / name).exists()]
    desk.spool.set_fact(
        f"site {part}", json.dumps([[decision.id for _, decision in published], written])
    )
