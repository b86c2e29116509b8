"""A whole site, with a page of every kind, and a way to read pages without a browser."""

import posixpath
from functools import cache
from html.parser import HTMLParser

from msgspec.structs import replace

from bot.render.site.history import awards_pages, history_pages, honours_of
from bot.render.site.home import Listing, Received, home_pages, received_pages
from bot.render.site.rankings import results_pages
from bot.rules.results import Remarks
from tests.render.documents import CALENDAR, MARKUP, NOW, quarter, simulated, untidy_contest, year

RECEIVED = [
    Received("F5AAA/P", "1296", 3, NOW, "accepted"),
    Received("F5AAA/P", "432", 3, None, "checklog"),
    Received("EA3/F1BBB/P", "144", 2, NOW, "late"),
    Received(MARKUP, "144", 2, NOW, "accepted"),
]
SOAPBOX = [Remarks("F5AAA", "F5AAA/P", "Du vent.\n" + "tropo" * 40), Remarks("F1B", "F1B", MARKUP)]


def listing(contest, state="open", received=4):
    return Listing(contest, [f"{box}@example.org" for box in contest.mailboxes], received, state)


@cache
def whole_site():
    contests = CALENDAR.years([2025, 2026])
    ids = {contest.id for contest in contests}
    published = [simulated("cumulatif-2026"), simulated("mars-2026"), untidy_contest()]
    published[1] = replace(published[1], note=f"Merci à tous.\n\n{MARKUP}", soapbox=SOAPBOX)
    results = {scored.contest.id: scored for scored in [*published, quarter(1), year()]}
    files, listings = {}, []
    for contest in contests:
        state = (
            "upcoming" if contest.start > NOW else "open" if contest.deadline > NOW else "closed"
        )
        listings.append(listing(contest, "published" if contest.id in results else state))
        if contest.id in results:
            files.update(results_pages(results[contest.id], NOW, ids))
        else:
            files.update(received_pages(listings[-1], RECEIVED, ids))
    honours = [honours_of(contest, NOW.date()) for contest in results.values()]
    files.update([*history_pages(honours), *awards_pages(2026, honours)])
    return files | dict(home_pages(listings, NOW, [2026], has_stations=True))


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.links, self.ids, self.text = [], set(), ""
        self.feed(data.decode())
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.ids |= {value for name, value in attrs if name == "id"}

    def handle_data(self, data):
        self.text += f" {data}"


def dead_links(files):
    pages = {path: Page(data) for path, data in files.items() if path.endswith(".html")}
    dead = []
    for path, page in pages.items():
        for link in (link for link in page.links if not link.startswith("mailto:")):
            file, _, anchor = link.partition("#")
            target = posixpath.normpath(posixpath.join(path, "..", file)) if file else path
            if target not in files or (anchor and anchor not in pages[target].ids):
                dead.append((path, link))
    return dead
