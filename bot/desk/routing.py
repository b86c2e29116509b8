"""Work out what each stored mail is, and hand it to the step that deals with it."""

import logging
from dataclasses import replace
from datetime import datetime

from bot.desk.closing.alerts import tell_set_aside
from bot.desk.decisions.parse import has_orders
from bot.desk.desk import Desk
from bot.desk.files.attachments import examine_contents
from bot.desk.files.candidates import candidates_for
from bot.desk.files.examine import Examined, refused_unread
from bot.desk.incoming import Incoming
from bot.desk.intake.answers import take_answer
from bot.desk.intake.appeals import answer_appeal
from bot.desk.intake.draft import answer_logbooks
from bot.desk.intake.entries import take_in
from bot.desk.intake.messages import mails_answered, pass_on, says_something, words_of_sender
from bot.desk.intake.no_log import answer_without_log, answers_an_entrants_mail, leave_unanswered
from bot.desk.intake.purged import answer_purged, refuse_unsure_orders
from bot.desk.orders.by_mail import answer_commands, send_keys, tagged_contests
from bot.desk.orders.other_address import borrowed_key, is_correcteurs_business, warn_correcteur
from bot.desk.publishing.resend import answer_request
from bot.desk.transport.bounces import take_returned_mail
from bot.desk.transport.upload import Upload, store_upload
from bot.mail.reading.contents import unpack
from bot.mail.reading.envelope import Envelope, read_envelope
from bot.spool.ledger import is_storage_failure
from bot.spool.mails import Mail

log = logging.getLogger(__name__)

# A mail that kills the process raises nothing; only the count of attempts shows it.
_MOST_ATTEMPTS = 8
_EXCERPT = 600


def handle_next(desk: Desk) -> bool:
    """Deal with the oldest new mail, and return False if there is none."""
    mails = desk.spool.mails
    for mail in mails.in_state("new", most=1):
        if mail.attempts >= _MOST_ATTEMPTS:
            _set_aside(desk, mail, f"the robot died {mail.attempts} times on this mail")
            return True
        mails.set_attempts(mail.id, mail.attempts + 1)
        try:
            _handle_or_set_aside(desk, mail)
        except Exception as failure:
            if is_storage_failure(failure):
                mails.set_attempts(mail.id, mail.attempts)
            raise
        return True
    return False


def handle_upload(desk: Desk, upload: Upload, arrived: datetime) -> tuple[int, bool]:
    """Store and answer an upload. Return its receipt number, and whether it is new."""
    # In one transaction, so that the daemon never finds the upload new.
    with desk.spool.mails.shared_use(), desk.spool.transaction():
        number, is_new = store_upload(desk, upload, arrived)
        if is_new and (mail := desk.spool.mails.get(number)):
            _handle_or_set_aside(desk, mail)
    return number, is_new


def _handle_or_set_aside(desk: Desk, mail: Mail) -> None:
    try:
        _handle(desk, mail)
    except Exception as failure:
        if is_storage_failure(failure):
            raise
        log.exception("mail %d is set aside; `refbot retry` tries it again", mail.id)
        _set_aside(desk, mail, f"{type(failure).__name__}: {failure}"[:_EXCERPT])


def _handle(desk: Desk, mail: Mail) -> None:
    config = desk.config
    raw = desk.spool.mails.raw(mail)
    envelope = _envelope(desk, raw)
    mailboxes = _mailboxes(mail, envelope)
    candidates = candidates_for(config, mailboxes, mail.arrived)
    assert candidates.expected
    contents = unpack(raw, config.limits)
    if mail.whole:
        files = examine_contents(contents, candidates, config.limits)
    else:
        sizes = {"size": mail.size / 1e6, "limit": config.limits.mail_mb}
        files = [refused_unread(envelope.subject[:80] or "?", "mail-too-large", **sizes)]
    words = [] if mail.uploaded else words_of_sender(desk, envelope, contents)
    incoming = Incoming(mail, envelope, contents, mailboxes, candidates.expected, words)
    with desk.spool.transaction():
        outcome = _route(desk, incoming, files)
        desk.spool.mails.settle(mail.id, "done", outcome)
    log.info("mail %d from %s: %s", mail.id, envelope.sender or "no one", outcome)


def _envelope(desk: Desk, raw: bytes) -> Envelope:
    config = desk.config
    ours = [config.address(mailbox) for mailbox in config.mailboxes]
    envelope = read_envelope(raw, config.authserv_id, ours)
    if envelope.automatic == "postmaster" and envelope.sender in config.correcteurs.values():
        envelope = replace(envelope, automatic=None)
    if config.divert_to and envelope.sender == config.divert_to and not envelope.automatic:
        envelope = replace(envelope, sender=_person_played(desk, envelope))
    return envelope


def _person_played(desk: Desk, envelope: Envelope) -> str | None:
    """Return the address that the person who gets a rehearsal's mail is writing for.

    That is the correcteur if the subject has a key, or else whom the answered mail was for.
    """
    subject = "".join(envelope.subject.split())
    for contest in desk.contests():
        if desk.keys.token(contest) in subject:
            return desk.config.correcteur(contest)
    return next((mail.recipient for mail in mails_answered(desk, envelope)), envelope.sender)


def _mailboxes(mail: Mail, envelope: Envelope) -> list[str]:
    """Return the account's aliases that the mail was sent to, or all if it names none."""
    addressed = {address.partition("@")[0] for address in envelope.recipients}
    aliases = mail.mailboxes.split()
    return [alias for alias in aliases if alias in addressed] or aliases


def _route(desk: Desk, incoming: Incoming, files: list[Examined]) -> str:
    if incoming.mail.uploaded:  # its sender is unproven: it brings files, never orders or requests
        return take_in(desk, incoming, files or [refused_unread("?", "upload-empty")])
    envelope = incoming.envelope
    has_entry = any(file.pieces or file.reading.kind == "log" for file in files)
    is_from_robot = desk.config.is_robot_address(incoming.sender)
    if take_returned_mail(desk, incoming) or (is_from_robot and not has_entry):
        return "ours"
    if not envelope.automatic:
        if contests := tagged_contests(desk, incoming):
            if refuse_unsure_orders(desk, incoming, contests[0]):
                return "orders-refused"
            return answer_commands(desk, incoming, contests)
        if contest := borrowed_key(desk, incoming):
            warn_correcteur(desk, incoming, contest)
            if not has_entry or is_correcteurs_business(incoming):
                return "other-address"
    # Answering what is probably forged would mail a stranger (RFC 3834).
    suspect = envelope.automatic or envelope.dmarc_failed or incoming.mail.spam
    if not suspect and answer_appeal(desk, incoming) and not has_entry:
        return "appeal"
    is_answer = not suspect and take_answer(desk, incoming)
    if is_answer and all(file.reading.kind == "other" for file in files):
        return "answer"
    if files and not suspect:
        files = answer_logbooks(desk, incoming, files)
        if not files:
            return "draft"
    if has_entry or (files and not suspect):
        return take_in(desk, incoming, files)
    if suspect:
        leave_unanswered(desk, incoming)
        return "ignored"
    return _answer_words(desk, incoming)


def _answer_words(desk: Desk, incoming: Incoming) -> str:
    """Answer a person's mail that has no file and no key, and return its outcome."""
    is_correcteur = incoming.sender in desk.config.correcteurs.values()
    if is_correcteur and has_orders(incoming.words):
        return send_keys(desk, incoming)
    if answer_request(desk, incoming):
        if says_something(incoming):
            pass_on(desk, incoming, incoming.home, "message")
        return "report-request"
    if is_correcteur and not answers_an_entrants_mail(desk, incoming):
        return send_keys(desk, incoming)
    if not answer_purged(desk, incoming):
        answer_without_log(desk, incoming)
    return "no-log"


def _set_aside(desk: Desk, mail: Mail, cause: str) -> None:
    """Set a mail aside and tell the correcteur. The mail is not opened, which could fail again."""
    contest = candidates_for(desk.config, mail.mailboxes.split(), mail.arrived).expected
    assert contest
    with desk.spool.transaction():
        desk.spool.mails.settle(mail.id, "set-aside", cause)
        tell_set_aside(desk, contest, mail, cause)
