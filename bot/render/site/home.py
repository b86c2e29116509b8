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
    listings = sorted(listings, key=lambda one: one.contest.deadline)
    this_year = now.astimezone(PARIS).year
    years = sorted({one.contest.year for one in listings}, reverse=True) or [this_year]
    front = min(years, key=lambda year: abs(year - this_year))
    paths = {year: "index.html" if year == front else f"calendrier-{year}.html" for year in years}
    for year, path in paths.items():
        yield page(
            path,
            "home.html",
            year=year,
            years=paths,
            listings=[one for one in listings if one.contest.year == year],
            news=_news(listings) if year == front and len(listings) > 1 else [],
        )


def _news(listings: list[Listing]) -> list[Listing]:
    """What a visitor comes for, whatever its year: the next deadline, contest and results."""
    sent_to = [one for one in listings if one.contest.kind != "year"]
    open_now = [one for one in sent_to if one.state == "open"]
    upcoming = [one for one in sent_to if one.state == "upcoming" and one.contest.kind == "ccd"]
    published = [one for one in listings if one.state == "published"]
    return [
        *open_now[:2],
        *sorted(upcoming, key=lambda one: one.contest.start)[:1],
        *published[-1:],
    ]
