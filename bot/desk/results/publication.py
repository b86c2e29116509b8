"""What a `publier` decision publishes."""

from bot.desk.decisions.stored import files_of, lapsed
from bot.desk.desk import Desk
from bot.desk.results.published import Publication, Sanction, load
from bot.rules.results import Results
from bot.spool.trail import StoredDecision


def publication_now(desk: Desk, decision: StoredDecision, results: Results) -> Publication:
    """`results` are those at the decision's mark."""
    spool, contest = desk.spool, results.contest
    stations: set[str] = set()
    sanctions: list[Sanction] = []
    for own in desk.calendar.quarters_or_itself(contest):
        if own != contest and (quarterly := spool.trail.publication(own.id, decision.mark)):
            quarter = load(spool, quarterly)
            stations.update(quarter.stations)
            sanctions += quarter.sanctions
            continue
        files = files_of(spool, own, decision.mark)
        stations.update(
            sent.station for sent in files.entries() if sent.id not in files.late_copies
        )
        void = {stored.id for stored in lapsed(spool, files, decision.mark)}
        sanctions += [
            Sanction(stored.station, stored.line, stored.reason)
            for stored in files.effects.sanctions
            if stored.id not in void
        ]
    return Publication(decision, results, sorted(stations), sanctions)
