"""A contest's page before publication: whose logs have arrived, and nothing of what they hold."""

from collections.abc import Collection, Iterator

from bot.radio.band import band_order
from bot.render.site.listing import Listing, Received
from bot.render.site.page import File, challenge_tabs, page


def received_pages(
    listing: Listing, received: list[Received], others: Collection[str] = ()
) -> Iterator[File]:
    """`others` holds the ids of the contests that have a page."""
    contest = listing.contest
    yield page(
        f"{contest.id}/index.html",
        "received.html",
        contest=contest,
        listing=listing,
        received=sorted(received, key=_order),
        tabs=challenge_tabs(contest, others),
    )


def _order(log: Received) -> tuple[str, int, int]:
    return log.call, log.part, band_order(log.band) if log.band else 0
