"""The pages that show no result: the calendars, how to enter, and each unpublished contest."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from typing import Literal

from msgspec import Struct

from bot.limits import Limits
from bot.radio.band import band_order
from bot.render.site.names import HOW_TO_ENTER
from bot.render.site.page import File, challenge_tabs, page
from bot.resources import TEMPLATES
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS

_ASSETS = ("style.css", "icon.svg")
_DEFAULT_LIMITS = Limits()
_LONGEST_SHORT_PART = timedelta(hours=12)


class Listing(Struct):
    contest: Contest
    addresses: list[str]  # the contest's mailboxes
    received: int
    state: Literal["upcoming", "open", "closed", "published"]


class Received(Struct):
    """A file before publication. No score, locator or QSO has a field here."""

    call: str
    band: str  # "" in the Challenge
    part: int
    arrived: datetime | None
    status: Literal["accepted", "late", "checklog"]


def received_pages(
    listing: Listing, received: list[Received], others: Collection[str] = ()
) -> Iterator[File]:
    """Yield a contest's page. `others` holds the ids of the contests that have a page."""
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


def home_pages(
    listings: list[Listing],
    now: datetime,
    award_years: Collection[int] = (),
    has_stations: bool = False,
    limits: Limits = _DEFAULT_LIMITS,
) -> Iterator[File]:
    """Yield the calendars, how to enter, and the assets. The caller writes each contest's page."""
    for name in _ASSETS:
        yield name, (TEMPLATES / "site" / name).read_bytes()
    listings = sorted(listings, key=lambda listing: listing.contest.deadline)
    yield page(HOW_TO_ENTER, "enter.html", listings=_next_editions(listings), limits=limits)
    this_year = now.astimezone(PARIS).year
    years = sorted({listing.contest.year for listing in listings}, reverse=True) or [this_year]
    front = min(years, key=lambda year: abs(year - this_year))
    paths = {year: "index.html" if year == front else f"calendrier-{year}.html" for year in years}
    # Links to calendrier-YEAR.html must keep working while that year is on the front page.
    for year, path in [(front, f"calendrier-{front}.html"), *paths.items()]:
        yield page(
            path,
            "home.html",
            year=year,
            years=paths,
            award_years=sorted(award_years, reverse=True),
            has_stations=has_stations,
            sections=_sections(listings, year),
            news=_news(listings) if year == front and len(listings) > 1 else [],
        )


def _next_editions(listings: list[Listing]) -> list[Listing]:
    """Return, for each contest, the first edition to which a file can still be sent."""
    editions: dict[str, Listing] = {}
    for listing in listings:
        if listing.state in ("open", "upcoming") and listing.contest.takes_files:
            editions.setdefault(listing.contest.key, listing)
    return list(editions.values())


def _sections(listings: list[Listing], year: int) -> dict[str, list[Listing]]:
    sections: dict[str, list[Listing]] = {"short": [], "long": [], "challenge": []}
    for listing in listings:
        contest = listing.contest
        if contest.year != year:
            continue
        if contest.is_challenge:
            sections["challenge"].append(listing)
        elif any(part.end - part.start > _LONGEST_SHORT_PART for part in contest.parts):
            sections["long"].append(listing)
        else:
            sections["short"].append(listing)
    return sections


def _news(listings: list[Listing]) -> list[Listing]:
    """Return the next deadlines, the next contest and the latest results, of any year."""
    sent_to = [listing for listing in listings if listing.contest.takes_files]
    ccds = [listing for listing in listings if listing.contest.takes_logs]
    open_now = [listing for listing in sent_to if listing.state == "open"]
    upcoming = [listing for listing in ccds if listing.state == "upcoming"]
    upcoming.sort(key=lambda listing: listing.contest.start)
    published = [listing for listing in listings if listing.state == "published"]
    return open_now[:2] + upcoming[:1] + published[-1:]
