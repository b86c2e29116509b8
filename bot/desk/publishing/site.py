"""Keeping the public site in step with the ledger."""

import json
from collections import defaultdict
from collections.abc import Collection

import msgspec

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.publishing.pages import sweep_folder, write_site
from bot.desk.results.published import Publication, load, published_contests
from bot.render.site.history import Honours, awards_pages, history_pages, honours_of
from bot.render.site.home import Listing, Received, home_pages, received_pages
from bot.render.site.names import AWARDS, STATION_LIST, STATIONS, awards_page, diplomas_file
from bot.render.site.rankings import results_pages
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision

Published = list[StoredDecision]

_LAYOUT = 1  # raise it when `Honours` changes: the stored values are then worked out again


def update_site(desk: Desk) -> None:
    """Write again each page whose stamp has changed. A stamp holds all that a page depends on."""
    with desk.spool.sole_site_writer():
        _update(desk)


def _update(desk: Desk) -> None:
    spool, site = desk.spool, desk.config.site
    by_id = {contest.id: contest for contest in (*desk.contests(), *published_contests(spool))}
    contests = sorted(by_id.values(), key=lambda contest: contest.deadline)
    latest = spool.submissions.contests()
    listings, stamps = [], [str(desk.now().year), repr(desk.config.limits)]
    published: Published = []
    by_year: dict[int, Published] = defaultdict(list)
    for contest in contests:
        listing = _listing(desk, contest)
        publication = spool.trail.publication(contest.id)
        if publication:
            published.append(publication)
            by_year[contest.year].append(publication)
        decisions = len(spool.trail.of(contest.id))
        basis = [listing.addresses, repr(contest), latest.get(contest.id), decisions]
        stamp = json.dumps([listing.state, publication.id if publication else basis])
        fact = f"site {contest.id}"
        if spool.fact(fact) != stamp or not (site / contest.id / "index.html").exists():
            spool.set_fact(f"received {contest.id}", str(_write_contest(desk, listing, by_id)))
            spool.set_fact(fact, stamp)
        listing.received = int(spool.fact(f"received {contest.id}"))
        listings.append(listing)
        stamps.append(stamp)
    for withdrawn in spool.trail.ever_published() - by_id.keys():
        sweep_folder(site / withdrawn)
    _update_across_contests(desk, published, by_year)
    if spool.fact("site") != "".join(stamps) or not (site / "index.html").exists():
        has_stations = (site / STATION_LIST).exists()
        pages = home_pages(listings, desk.now(), by_year, has_stations, desk.config.limits)
        write_site(desk.config, pages)
        spool.set_fact("site", "".join(stamps))


def _listing(desk: Desk, contest: Contest) -> Listing:
    listing = Listing(contest, [desk.config.address(box) for box in contest.mailboxes], 0, "open")
    if desk.spool.trail.publication(contest.id):
        listing.state = "published"
    elif desk.now() >= contest.deadline:
        listing.state = "closed"
    elif desk.now() < contest.start:
        listing.state = "upcoming"
    return listing


def _write_contest(desk: Desk, listing: Listing, ids: Collection[str]) -> int:
    """Write a contest's pages, and return how many logs it has received."""
    contest = listing.contest
    if decision := desk.spool.trail.publication(contest.id):
        publication = load(desk.spool, decision)
        results = publication.results
        pages = results_pages(results, publication.published, ids)
        write_site(desk.config, pages, sweep=contest.id)
        _keep_honours(desk.spool, publication)
        return 0 if contest.sums_quarters else len(results.logs) + len(results.reports)
    files = files_of(desk.spool, contest)
    received = []
    for sent in files.entries():
        listed = Received(sent.call, sent.band, sent.part, sent.arrived, "accepted")
        if files.state_of(sent) == "late":
            listed.status = "late"
        elif sent.checklog:
            listed.status = "checklog"
        received.append(listed)
    listing.received = len(received)
    write_site(desk.config, received_pages(listing, received, ids), sweep=contest.id)
    return len(received)


def honours_in(publication: Publication) -> Honours:
    return honours_of(publication.results, publication.published.astimezone(PARIS).date())


def _keep_honours(spool: Spool, publication: Publication) -> Honours:
    honours = honours_in(publication)
    encoded = msgspec.json.encode(honours).decode()
    spool.set_fact(f"honours {honours.id}", f"{_LAYOUT} {publication.decision.id} {encoded}")
    return honours


def _update_across_contests(desk: Desk, published: Published, years: dict[int, Published]) -> None:
    """Write the pages that draw on several publications: each station's, and each year's awards."""
    spool, site = desk.spool, desk.config.site
    if _is_stale(desk, STATIONS, published):
        pages = history_pages([_honours(spool, decision) for decision in published])
        write_site(desk.config, pages, sweep=STATIONS)
        _mark_written(desk, STATIONS, published, [STATION_LIST])
    for year, of_year in years.items():
        if _is_stale(desk, f"{AWARDS} {year}", of_year):
            files = dict(awards_pages(year, [_honours(spool, decision) for decision in of_year]))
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
    return _keep_honours(spool, load(spool, decision))


def _is_stale(desk: Desk, part: str, published: Published) -> bool:
    """Say whether a part of the site was written from other publications, or has been deleted."""
    numbers, names = json.loads(desk.spool.fact(f"site {part}") or "[[], []]")
    is_whole = all((desk.config.site / name).exists() for name in names)
    return numbers != [decision.id for decision in published] or not is_whole


def _mark_written(desk: Desk, part: str, published: Published, names: list[str]) -> None:
    written = [name for name in names if (desk.config.site / name).exists()]
    numbers = [decision.id for decision in published]
    desk.spool.set_fact(f"site {part}", json.dumps([numbers, written]))
