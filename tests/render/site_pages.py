"""A whole site, with a page of every kind, and a way to read pages without a browser."""

from functools import cache
from html.parser import HTMLParser

from bot.render.site import Listing, Received, home_pages, received_pages, results_pages
from tests.render.documents import CALENDAR, MARKUP, NOW, quarter, simulated, untidy_contest, year

RECEIVED = [
    Received("F5AAA/P", "1296", 3, NOW, "accepted"),
    Received("F5AAA/P", "432", 3, None, "checklog"),
    Received("EA3/F1BBB/P", "144", 2, NOW, "late"),
    Received(MARKUP, "144", 2, NOW, "accepted"),
]


def listing(contest, state="open", received=4):
    return Listing(contest, [f"{box}@example.org" for box in contest.mailboxes], received, state)


@cache
def whole_site():
    contests = CALENDAR.years([2025, 2026])
    ids = {contest.id for contest in contests}
    published = [simulated("cumulatif-2026"), simulated("mars-2026"), untidy_contest()]
    results = {one.contest.id: one for one in [*published, quarter(1), year()]}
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
    return files | dict(home_pages(listings, NOW))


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
