"""Publishing: each entrant's final report, sent again only when its result changes."""

import msgspec
from msgspec import Struct

from bot.desk.closing.attachments import diploma_file
from bot.desk.desk import Desk
from bot.desk.intake.appeals import appeal_subject
from bot.desk.outgoing import send
from bot.desk.publishing.outcomes import Outcome, outcomes
from bot.desk.publishing.second_core import site_written_meanwhile
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.figures import snapshot_of
from bot.desk.results.memory import memory_of, packed_once
from bot.desk.results.published import Publication, load, publication_now, store
from bot.radio.callsign import language_of
from bot.render.letter import Attached, Letter, mailto, write_letter
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS
from bot.rules.results import Results, ScoredLog
from bot.rules.verdict import Record
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision

_REPORTS_PER_TRANSACTION = 20


class ReportsSent(Struct):
    url: str | None
    mailed: int = 0
    unchanged: int = 0
    unreachable: list[str] = []  # stations with no address on record
    unclaimed_diplomas: list[Attached] = []  # theirs, for the correcteur to pass on


class _Due(Struct):
    """The stations whose report of one publication is still to be written."""

    decision: int
    stations: list[str]


def publish(desk: Desk, decision: StoredDecision, results: Results) -> ReportsSent:
    """Store a publication, and note whose reports are due, in the transaction of its decision.

    `send_due_reports` writes them afterwards: receipts would wait for as long as that takes.
    """
    contest, spool = results.contest, desk.spool
    publication = publication_now(desk, decision, results)
    store(spool, publication, packed_once(desk, publication))
    memory_of(desk).publication = publication
    spool.trail.add_snapshot(snapshot_of(results, "publication", decision.taken, decision.mark))
    sent = ReportsSent(results_url(desk, contest))
    addresses = addresses_on_record(desk, contest, results=results)
    given_up = spool.outbox.given_up()
    due = _Due(decision.id, [])
    for station, outcome in outcomes(publication).items():
        address, fact = addresses.get(station, ""), f"report {contest.id} {station}"
        fingerprint = outcome.fingerprint(address)
        earlier = _reports_among(spool.outbox.sent_to(address), contest, outcome)
        never_left = earlier and earlier[0].state == "failed"
        if _last_told(spool, contest, outcome) == fingerprint and not never_left:
            sent.unchanged += 1
        elif address:
            due.stations.append(station)
            sent.mailed += 1
            for mail in _reports_among(given_up, contest, outcome):
                spool.outbox.dismiss(mail)  # or `retry` would send it too
        else:
            sent.unreachable.append(outcome.call)
            sent.unclaimed_diplomas += report_letter(desk, publication, outcome).attachments
            spool.set_fact(fact, fingerprint)
    _set_due(spool, contest.id, due)
    return sent


def has_due_reports(spool: Spool) -> bool:
    return bool(_due(spool))


def send_due_reports(desk: Desk) -> None:
    """Put in the outbox the reports that publications have left to be written."""
    memory = memory_of(desk)
    for contest_id, due in _due(desk.spool).items():
        (decision,) = (old for old in desk.spool.trail.of(contest_id) if old.id == due.decision)
        publication, memory.publication = memory.publication, None
        if not publication or publication.decision != decision:
            publication = load(desk.spool, decision)
        with site_written_meanwhile(desk, len(due.stations)):
            _send_reports(desk, publication, due)


def _send_reports(desk: Desk, publication: Publication, due: _Due) -> None:
    spool, contest = desk.spool, publication.results.contest
    addresses = addresses_on_record(desk, contest, results=publication.results)
    by_station = outcomes(publication)
    while due.stations:
        letters = []
        for station in due.stations[:_REPORTS_PER_TRANSACTION]:
            if address := addresses.get(station):  # a purge may have come since the publication
                outcome = by_station[station]
                fingerprint = outcome.fingerprint(address)
                # A sanction that changes no figure changes only the end of the fingerprint.
                told = _last_told(spool, contest, outcome).partition(" ")[0]
                amended = not fingerprint.startswith(told)
                letter = report_letter(desk, publication, outcome, amended=amended)
                # A log may have come from another address under a mistyped call.
                senders = (addresses.get(scored.log.station, address) for scored in outcome.logs)
                for recipient in sorted({address, *senders}):
                    letters.append((letter, recipient, station, fingerprint))
        with spool.transaction():
            if _due(spool).get(contest.id) != due:  # another process, or a new publication
                return
            for letter, address, station, fingerprint in letters:
                send(desk, letter, address, "report", contest, station=station)
                spool.set_fact(f"report {contest.id} {station}", fingerprint)
            due = _Due(due.decision, due.stations[_REPORTS_PER_TRANSACTION:])
            _set_due(spool, contest.id, due)


def _last_told(spool: Spool, contest: Contest, outcome: Outcome) -> str:
    """Return the fingerprint of the entry's last report, under whichever call it was sent."""
    facts = (spool.fact(f"report {contest.id} {station}") for station in _stations(outcome))
    return next(filter(None, facts), "")


def _stations(outcome: Outcome) -> list[str]:
    """Return the stations that an entry's reports may be stored under, today's first."""
    return [outcome.station, *(scored.log.station for scored in outcome.logs)]


def _due(spool: Spool) -> dict[str, _Due]:
    return msgspec.json.decode(spool.fact("reports due") or "{}", type=dict[str, _Due])


def _set_due(spool: Spool, contest_id: str, due: _Due) -> None:
    by_contest = _due(spool) | {contest_id: due}
    unfinished = {key: left for key, left in by_contest.items() if left.stations}
    spool.set_fact("reports due", msgspec.json.encode(unfinished).decode())


def _reports_among(mails: list[Outgoing], contest: Contest, outcome: Outcome) -> list[Outgoing]:
    reports = [mail for mail in mails if (mail.kind, mail.contest) == ("report", contest.id)]
    return [mail for mail in reports if mail.station in _stations(outcome)]


def report_letter(
    desk: Desk,
    publication: Publication,
    outcome: Outcome,
    *,
    amended: bool = False,
    requested: bool = False,
    is_preview: bool = False,
) -> Letter:
    contest, published = publication.results.contest, publication.published
    language, address = language_of(outcome.station), desk.config.reply_address(contest)

    def appeal_link(log: ScoredLog, record: Record) -> list[tuple[str, str]]:
        url = mailto(address, appeal_subject(contest, log, record), say("appeal-prompt", language))
        return [] if record.verdict == "void" else [(say("appeal-link", language), url)]

    letter = write_letter(
        "report",
        language,
        appeal_link=appeal_link,
        contest=contest,
        outcome=outcome,
        published=published,
        amended=amended,
        requested=requested,
        is_preview=is_preview,
        address=address,
        url=results_url(desk, contest),
    )
    day = published.astimezone(PARIS).date()
    letter.attachments = [diploma_file(award, contest, day) for award in outcome.awards]
    return letter


def results_url(desk: Desk, contest: Contest) -> str | None:
    return desk.config.site_url and f"{desk.config.site_url}/{contest.id}/index.html"
