"""Publishing: each entrant's final report, sent again only when its result changes."""

from msgspec import Struct

from bot.desk.closing.attachments import diploma_file
from bot.desk.desk import Desk
from bot.desk.intake.appeals import appeal_subject
from bot.desk.outgoing import send
from bot.desk.publishing.outcomes import Outcome, outcomes
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.figures import snapshot_of
from bot.desk.results.publication import publication_now
from bot.desk.results.published import Publication, store
from bot.radio.callsign import language_of
from bot.render.letter import Attached, Letter, mailto, write_letter
from bot.render.wording import say
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.rules.results import Results, ScoredLog
from bot.rules.verdict import Record
from bot.spool.outbox import Outgoing
from bot.spool.trail import StoredDecision


class ReportsSent(Struct):
    url: str | None
    mailed: int = 0
    unchanged: int = 0
    unreachable: list[str] = []  # stations with no address on record
    unclaimed_diplomas: list[Attached] = []  # theirs, for the correcteur to pass on


def publish(desk: Desk, decision: StoredDecision, results: Results) -> ReportsSent:
    """Follows the `publish` decision, in its transaction."""
    contest, spool = results.contest, desk.spool
    publication = publication_now(desk, decision, results)
    store(spool, publication)
    spool.trail.add_snapshot(snapshot_of(results, "publication", decision.taken, decision.mark))
    sent = ReportsSent(results_url(desk, contest))
    addresses = addresses_on_record(desk, contest)
    given_up = spool.outbox.given_up()
    for station, outcome in outcomes(publication).items():
        address, fact = addresses.get(station, ""), f"report {contest.id} {station}"
        told, fingerprint = spool.fact(fact), outcome.fingerprint(address)
        earlier = _reports_among(spool.outbox.sent_to(address), contest, outcome)
        never_left = earlier and earlier[0].state == "failed"
        if told == fingerprint and not never_left:
            sent.unchanged += 1
            continue
        letter = report_letter(desk, publication, outcome, amended=told not in ("", fingerprint))
        if address:
            send(desk, letter, address, "report", contest)
            sent.mailed += 1
            for mail in _reports_among(given_up, contest, outcome):
                spool.outbox.dismiss(mail)  # or `retry` would send it too
        else:
            sent.unreachable.append(outcome.call)
            sent.unclaimed_diplomas += letter.attachments
        spool.set_fact(fact, fingerprint)
    return sent


def _reports_among(mails: list[Outgoing], contest: Contest, outcome: Outcome) -> list[Outgoing]:
    reports = [mail for mail in mails if (mail.kind, mail.contest) == ("report", contest.id)]
    return [mail for mail in reports if f"– {outcome.call}," in mail.subject]


def report_letter(
    desk: Desk,
    publication: Publication,
    outcome: Outcome,
    *,
    amended: bool = False,
    requested: bool = False,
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
        address=address,
        url=results_url(desk, contest),
    )
    day = published.astimezone(PARIS).date()
    letter.attachments = [diploma_file(award, contest, day) for award in outcome.awards]
    return letter


def results_url(desk: Desk, contest: Contest) -> str | None:
    return desk.config.site_url and f"{desk.config.site_url}/{contest.id}/index.html"
