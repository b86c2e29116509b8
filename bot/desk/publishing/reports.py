"""Publishing: each entrant's final report, sent again only when its result changes."""

import json
from collections import defaultdict
from datetime import datetime
from hashlib import sha256

from msgspec import Struct

from bot.desk.closing.attachments import diploma_file
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.outgoing import send
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.figures import snapshot_of
from bot.radio.callsign import language_of
from bot.render.letter import Attached, Letter, write_letter
from bot.rules.contest import Contest
from bot.rules.results import Award, Entry, Ranking, Results, Row, ScoredLog, ScoredReport
from bot.rules.verdict import MISCOPIES, Record
from bot.spool.trail import StoredDecision


class Outcome(Struct):
    """One station's share of the results."""

    station: str = ""
    address: str = ""
    entries: list[Entry] = []
    logs: list[ScoredLog] = []
    reports: list[ScoredReport] = []
    places: list[tuple[Ranking, Row]] = []
    awards: list[Award] = []
    miscopied_by: list[tuple[ScoredLog, Record]] = []
    sanctions: list[StoredDecision] = []

    @property
    def call(self) -> str:
        calls = [scored.call for scored in self.entries] + [scored.call for scored in self.logs]
        return next(iter(calls + [scored.report.call for scored in self.reports]), self.station)

    @property
    def fingerprint(self) -> str:
        result = (
            self.address,
            [
                (ranking.scope, ranking.category, row.rank, f"{row.score:.2f}")
                for ranking, row in self.places
            ],
            [(entry.power_class, entry.department) for entry in self.entries],
            [(award.scope, award.power_class, award.cup) for award in self.awards],
            [
                (
                    scored.points,
                    scored.unranked,
                    [(lost.qso.line, lost.verdict) for lost in scored.lost],
                )
                for scored in self.logs
            ],
        )
        return sha256(json.dumps(result).encode()).hexdigest()


class ReportsSent(Struct):
    mailed: int
    unchanged: int
    unreachable: list[str]  # stations with no address on record
    unclaimed_diplomas: list[Attached]  # theirs, for the correcteur to pass on
    url: str | None


def publish(desk: Desk, results: Results) -> ReportsSent:
    """Follows the `publish` decision, in its transaction."""
    contest, spool = results.contest, desk.spool
    decision = spool.trail.publication(contest.id)
    assert decision
    spool.trail.add_snapshot(snapshot_of(results, "publication", decision.taken, decision.mark))
    publication = ReportsSent(0, 0, [], [], results_url(desk, contest))
    for outcome in outcomes(desk, results, decision).values():
        fact = f"report {contest.id} {outcome.station}"
        told = spool.fact(fact)
        if told == outcome.fingerprint:
            publication.unchanged += 1
            continue
        letter = report_letter(desk, contest, outcome, decision.taken, amended=bool(told))
        if outcome.address:
            send(desk, letter, outcome.address, "report", contest)
            publication.mailed += 1
        else:
            publication.unreachable.append(outcome.call)
            publication.unclaimed_diplomas += letter.attachments
        spool.set_fact(fact, outcome.fingerprint)
    return publication


def outcomes(desk: Desk, results: Results, publication: StoredDecision) -> dict[str, Outcome]:
    """By station, as its files name it."""
    found: dict[str, Outcome] = defaultdict(Outcome)
    for station, address in addresses_on_record(desk, results.contest, publication.mark).items():
        found[station].address = address
    for own in desk.calendar.quarters_or_itself(results.contest):
        files = files_of(desk.spool, own, publication.mark)
        for sent in files.entries():
            found[sent.station].station = sent.station
        for sanction in files.effects.sanctions:
            if sanction.station in found:
                found[sanction.station].sanctions.append(sanction)
    for log in results.logs:
        found[log.log.station].logs.append(log)
        for record in log.records:
            if record.verdict in MISCOPIES and record.partner_log and log.log.category != "swl":
                found[record.partner_log.station].miscopied_by.append((log, record))
    for entry in results.entries:
        for station in {scored.log.station for scored in entry.logs}:
            found[station].entries.append(entry)
    members = defaultdict(set)
    for report in results.reports:
        found[report.report.station].reports.append(report)
        members[report.report.department].add(report.report.station)

    def stations(row: Row) -> set[str]:
        if row.entry:
            return {scored.log.station for scored in row.entry.logs}
        return {row.station} if row.station else members[row.name]

    for ranking in results.tables:
        for row in ranking.rows:
            for station in stations(row):
                found[station].places.append((ranking, row))
    for award in results.awards:
        for station in stations(award.row):
            found[station].awards.append(award)
    return dict(sorted(found.items()))


def report_letter(
    desk: Desk,
    contest: Contest,
    outcome: Outcome,
    published: datetime,
    *,
    amended: bool = False,
    requested: bool = False,
) -> Letter:
    letter = write_letter(
        "report",
        language_of(outcome.station),
        contest=contest,
        outcome=outcome,
        published=published,
        amended=amended,
        requested=requested,
        address=desk.config.reply_address(contest),
        url=results_url(desk, contest),
    )
    letter.attachments = [
        diploma_file(award, contest, published.date()) for award in outcome.awards
    ]
    return letter


def results_url(desk: Desk, contest: Contest) -> str | None:
    return desk.config.site_url and f"{desk.config.site_url}/{contest.id}/index.html"
