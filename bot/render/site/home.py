"""The calendar, a page a year, and the files that every page uses."""

from collections.abc import Iterator
from datetime import datetime

from bot.render.site.listing import Listing
from bot.render.site.page import File, page
from bot.resources import TEMPLATES
from bot.rules.deadline import PARIS

_ASSETS = ("style.css", "icon.svg")


def home_pages(listings: list[Listing], now: datetime) -> Iterator[File]:
    """Each listing is linked to `<its id>/index.html`, which the caller must write too."""
    for name in _ASSETS:
        yield name, (TEMPLATES / "site" / name).read_bytes()
    listings = sorted(listings, key=lambda listing: listing.contest.deadline)
    this_year = now.astimezone(PARIS).year
    years = sorted({listing.contest.year for listing in listings}, reverse=True) or [this_year]
    front = min(years, key=lambda year: abs(year - this_year))
    paths = {year: "index.html" if year == front else f"calendrier-{year}.html" for year in years}
    for year, path in paths.items():
        yield page(
            path,
            "home.html",
            year=year,
            years=paths,
            listings=[listing for listing in listings if listing.contest.year == year],
            news=_news(listings) if year == front and len(listings) > 1 else [],
        )


def _news(listings: list[Listing]) -> list[Listing]:
    """What a visitor comes for, whatever its year: the next deadline, contest and results."""
    sent_to = [listing for listing in listings if listing.contest.kind != "year"]
    ccds = [listing for listing in listings if listing.contest.kind == "ccd"]
    open_now = [listing for listing in sent_to if listing.state == "open"]
    upcoming = [listing for listing in ccds if listing.state == "upcoming"]
    upcoming.sort(key=lambda listing: listing.contest.start)
    published = [listing for listing in listings if listing.state == "published"]
    return open_now[:2] + upcoming[:1] + published[-1:]
