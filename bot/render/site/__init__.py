"""The public site, in French: pure functions that yield each file's relative path and bytes."""

from bot.render.site.awards import awards_pages
from bot.render.site.history import history_pages
from bot.render.site.home import home_pages
from bot.render.site.listing import Listing, Received
from bot.render.site.names import station_page
from bot.render.site.rankings import results_pages
from bot.render.site.received import received_pages

__all__ = [
    "Listing",
    "Received",
    "awards_pages",
    "history_pages",
    "home_pages",
    "received_pages",
    "results_pages",
    "station_page",
]
