"""The publications of a spool of format 1, which kept their figures and the reports sent."""

from bot.desk.desk import Desk
from bot.desk.results.compute import results_of
from bot.desk.results.publication import publication_now
from bot.desk.results.published import store


def store_old_publications(desk: Desk) -> None:
    for contest in filter(None, map(desk.calendar.find, desk.spool.trail.ever_published())):
        for stored in desk.spool.trail.of(contest.id):
            if stored.kind == "publish" and not desk.spool.publications.definition(stored.id):
                results = results_of(desk, contest, stored.mark)
                store(desk.spool, publication_now(desk, stored, results))
