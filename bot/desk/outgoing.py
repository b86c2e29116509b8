"""Put a letter in the outbox, or a note in the correcteur's next summary."""

import logging
import uuid
from datetime import timedelta

from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.mail.reading.envelope import Envelope
from bot.mail.smtp.compose import compose
from bot.render.letter import Letter
from bot.render.notices import with_notice
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.spool.outbox import Kind, Outgoing

log = logging.getLogger(__name__)


def note(
    desk: Desk, contest: Contest | None, kind: str, mail: int | None, /, **values: object
) -> None:
    """Record an event for the correcteur's next summary. `mail` is the receipt that caused it."""
    text = say(f"event-{kind}", "fr", receipt=mail, **values)
    desk.spool.events.add(contest.id if contest else "", kind, mail, desk.now(), text)


def note_about(
    desk: Desk, incoming: Incoming, contest: Contest, kind: str, /, **values: object
) -> None:
    """Record an event whose sentence may name the sender of `incoming`, and when it arrived."""
    mail, sender = incoming.mail, incoming.sender or "?"
    note(desk, contest, kind, mail.id, sender=sender, arrived=mail.arrived, **values)


def tell_correcteur(desk: Desk, letter: Letter, contest: Contest, kind: Kind = "notice") -> None:
    letter.subject += f" {desk.keys.tag(contest)}"
    send(desk, letter, desk.config.correcteur(contest), kind, contest)


def reply(
    desk: Desk,
    incoming: Incoming,
    letter: Letter,
    kind: Kind,
    contest: Contest,
    *,
    recipient: str | None = None,
    status: str = "",
    station: str = "",
    limited: bool = True,
) -> None:
    """Answer a mail's sender, or tell `recipient` of the mail, within the hourly limit."""
    recipient = recipient or incoming.sender
    if not recipient or (incoming.envelope.automatic and recipient == incoming.sender):
        return
    recent = desk.spool.outbox.replies_within(recipient, timedelta(hours=1), desk.now())
    if limited and len(recent) >= desk.config.limits.replies_per_hour:
        log.warning("mail %d: no reply, %s is past the limit", incoming.mail.id, recipient)
        note_about(desk, incoming, contest, "reply-limit", address=recipient)
        return
    thread = incoming.envelope if recipient == incoming.sender else None
    send(
        desk,
        letter,
        recipient,
        kind,
        contest,
        is_reply=True,
        thread=thread,
        status=status,
        station=station,
    )


def reply_once_a_day(desk: Desk, incoming: Incoming, letter: Letter, contest: Contest) -> None:
    recent = desk.spool.outbox.replies_within(incoming.sender, timedelta(days=1), desk.now())
    if letter.topic not in recent:
        reply(desk, incoming, letter, "notice", contest)


def subjects_today(desk: Desk, recipient: str, topic: str) -> list[str]:
    """Return the subjects of the last 24 hours' mail on this topic to this address."""
    since = desk.now() - timedelta(days=1)
    mails = desk.spool.outbox.sent_to(recipient)
    return [mail.subject for mail in mails if mail.topic == topic and mail.queued > since]


def send(
    desk: Desk,
    letter: Letter,
    recipient: str,
    kind: Kind,
    contest: Contest | None,
    *,
    is_reply: bool = False,
    thread: Envelope | None = None,
    status: str = "",
    station: str = "",
) -> str:
    """Put a letter in the outbox, and return its Message-ID. `station` is the entry it is for."""
    config, now = desk.config, desk.now()
    contest_id = contest.id if contest else ""
    message_id = f"<{uuid.uuid4().hex}@{config.sender.partition('@')[2]}>"
    headers = {"X-Refbot-Kind": kind, "X-Refbot-Contest": contest_id, "X-Refbot-Status": status}
    answered = thread.message_id if thread else None
    if config.divert_to:  # the outbox keeps `recipient`, so that all else works as it would live
        letter = with_notice(letter, say("rehearsal-mail", address=recipient))
    raw = compose(
        sender=config.sender,
        recipient=config.divert_to or recipient,
        subject=letter.subject,
        text=letter.text,
        html=letter.html,
        message_id=message_id,
        date=now,
        in_reply_to=answered,
        references=(*thread.references[-10:], answered) if thread and answered else (),
        reply_to=config.reply_address(contest) if contest else None,
        auto_submitted="auto-replied" if is_reply else "auto-generated",
        headers={name: value for name, value in headers.items() if value},
        attachments=letter.attachments,
    )
    mail = Outgoing(
        message_id,
        recipient,
        letter.topic,
        contest_id,
        letter.subject,
        is_reply,
        now,
        kind,
        station,
    )
    desk.spool.outbox.add(mail, raw)
    return message_id
