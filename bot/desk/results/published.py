"""A publication: what a `publier` decision publishes, kept whole with its contest's definition."""

from datetime import datetime, timedelta

import msgspec
from msgspec import Struct

from bot.desk.decisions.stored import decision_of, files_of
from bot.desk.desk import Desk
from bot.desk.results.encoding import StoredTable, from_tables, to_tables
from bot.formats.stored import Stored
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.publications import DamagedPublication, Packed
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision

# For so long after a publication, an entrant may ask for its report or contest it (Common §8.C).
OPEN_TO_REQUESTS = timedelta(days=366)


class Sanction(Stored):
    """A decision that the entrant is told of, in the correcteur's words."""

    station: str
    line: str
    reason: str


class Publication(Struct):
    decision: StoredDecision
    results: Results
    stations: list[str]  # all that get a report, ranked or not, as their files name them
    sanctions: list[Sanction]
    rebuilt: bool = False  # from what format 1 kept: its figures and its reports

    @property
    def published(self) -> datetime:
        return self.decision.taken


class Body(Stored):
    tables: dict[str, StoredTable]
    stations: list[str]
    sanctions: list[Sanction]
    rebuilt: bool = False


def pack(publication: Publication) -> Packed:
    """Return a publication in its stored form, which does not depend on its decision."""
    results, encode = publication.results, msgspec.json.encode
    tables = to_tables(results)
    body = Body(tables, publication.stations, publication.sanctions, publication.rebuilt)
    return Packed.of(encode(results.contest), encode(body))


def store(spool: Spool, publication: Publication, packed: Packed | None = None) -> None:
    """Add a publication to the ledger. Pass its `packed` form if that is at hand."""
    decision = publication.decision
    spool.publications.add(decision.id, decision.contest, packed or pack(publication))


def load(spool: Spool, decision: StoredDecision) -> Publication:
    try:
        body = msgspec.json.decode(spool.publications.body(decision.id), type=Body)
        results = from_tables(body.tables)
    except msgspec.ValidationError as failure:
        raise DamagedPublication(
            f"this refbot cannot read the publication of decision {decision.id} whole: {failure}. "
            "Install the release that wrote it"
        ) from None
    return Publication(decision, results, body.stations, body.sanctions, body.rebuilt)


def publication_of(spool: Spool, contest_id: str) -> Publication | None:
    """Return the contest's publication that is in force, if any."""
    decision = spool.trail.publication(contest_id)
    return load(spool, decision) if decision else None


def published_contests(spool: Spool) -> list[Contest]:
    """Return the published contests as they were defined then, whatever the configuration says."""
    decisions = filter(None, map(spool.trail.publication, spool.trail.ever_published()))
    definitions = filter(None, (spool.publications.definition(stored.id) for stored in decisions))
    return [msgspec.json.decode(definition, type=Contest) for definition in definitions]


def publication_ahead(desk: Desk, results: Results) -> Publication:
    """Return what `publier` would publish at this moment. Nothing is recorded."""
    mark = desk.spool.mark()
    unrecorded = StoredDecision(
        id=mark.last_decision,
        contest=results.contest.id,
        kind="publish",
        station="",
        details="{}",
        line="",
        reason="",
        author="",
        taken=desk.now(),
        last_submission=mark.last_submission,
    )
    return publication_now(desk, unrecorded, results)


def publication_now(desk: Desk, decision: StoredDecision, results: Results) -> Publication:
    """Return what a decision publishes, given the results at its mark."""
    spool, contest = desk.spool, results.contest
    stations: set[str] = set()
    sanctions: list[Sanction] = []
    for period in desk.calendar.quarters_or_itself(contest):
        if period != contest and (quarterly := spool.trail.publication(period.id, decision.mark)):
            quarter = load(spool, quarterly)
            stations.update(quarter.stations)
            sanctions += quarter.sanctions
            continue
        files = files_of(spool, period, decision.mark, results=results)
        stations.update(entry.station for entry in files.entry_list if entry.standing)
        for stored in files.effects.sanctions:
            sanction = decision_of(stored)
            if not sanction.has_lapsed(files, stored):
                station = (sanction.entry(files, stored) or stored).station
                sanctions.append(Sanction(station, stored.line, stored.reason))
    return Publication(decision, results, sorted(stations), sanctions)
