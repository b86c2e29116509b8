"""The public site, in French: pure functions that yield each file's relative path and bytes."""

from bot.render.site.home import home_pages
from bot.render.site.listing import Listing, Received
from bot.render.site.rankings import results_pages
from bot.render.site.received import received_pages
from bot.render.site.station import station_page

__all__ = ["Listing", "Received", "home_pages", "received_pages", "results_pages", "station_page"]
