"""Keeping the public site in step with the ledger."""

import json
from collections.abc import Collection

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.publishing.across_contests import keep_honours, update_across_contests
from bot.desk.publishing.pages import sweep_folder, write_site
from bot.desk.results.published import load, published_contests
from bot.render.site.home import Listing, Received, home_pages, received_pages
from bot.render.site.names import STATION_LIST
from bot.render.site.rankings import results_pages
from bot.rules.contests.contest import Contest


def update_site(desk: Desk) -> None:
    """Write again each page whose stamp has changed. A stamp holds all that a page depends on."""
    with desk.spool.sole_site_writer():
        _update(desk)


def _update(desk: Desk) -> None:
    spool, site = desk.spool, desk.config.site
    by_id = {contest.id: contest for contest in (*desk.contests(), *published_contests(spool))}
    contests = sorted(by_id.values(), key=lambda contest: contest.deadline)
    ids = set(by_id)
    latest = spool.submissions.contests()
    listings, stamps = [], [str(desk.now().year), repr(desk.config.limits)]
    published = []
    for contest in contests:
        listing = _listing(desk, contest)
        publication = spool.trail.publication(contest.id)
        published += [(contest, publication)] if publication else []
        decisions = len(spool.trail.of(contest.id))
        basis = [listing.addresses, repr(contest), latest.get(contest.id), decisions]
        stamp = json.dumps([listing.state, publication.id if publication else basis])
        fact = f"site {contest.id}"
        if spool.fact(fact) != stamp or not (site / contest.id / "index.html").exists():
            spool.set_fact(f"received {contest.id}", str(_write_contest(desk, listing, ids)))
            spool.set_fact(fact, stamp)
        listing.received = int(spool.fact(f"received {contest.id}"))
        listings.append(listing)
        stamps.append(stamp)
    for withdrawn in set(spool.trail.ever_published()) - ids:
        sweep_folder(site / withdrawn)
    update_across_contests(desk, published)
    if spool.fact("site") != "".join(stamps) or not (site / "index.html").exists():
        years = {contest.year for contest, _ in published}
        has_stations = (site / STATION_LIST).exists()
        write_site(
            desk.config, home_pages(listings, desk.now(), years, has_stations, desk.config.limits)
        )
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
        keep_honours(desk.spool, publication)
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
