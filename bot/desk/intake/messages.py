"""Find what a person wrote to the robot, and pass it on to the correcteur."""

import re

from bot.desk.decisions.grammar import plain
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.courtesy import is_covering_note
from bot.desk.outgoing import note_about
from bot.mail.reading.authorship import attribute
from bot.mail.reading.contents import Contents
from bot.mail.reading.echoes import SentText
from bot.mail.reading.envelope import Envelope
from bot.mail.reading.quoting import is_client_footer, is_forward_subject, is_reply_subject
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.spool.outbox import Outgoing

_LONGEST = 4000
_MOST_LINES = 2000
_MOST_MAILS_QUOTED = 5
_REQUEST = re.compile(r"\?( |$)|\b(delai|prolong|extension|annul|cancel|retir|supprim|urgent)")
_RULE = re.compile(r"[-=_]{3,}")
_PASTED_HEADER = re.compile(r"\[REG[1I]TEST(?:(?!\[REG).)*?\[QSORecords[^\n]*", re.I | re.DOTALL)
_PASTED_ROW = re.compile(r"\[END|total\s*[;\t]|(?=.*\d)([^;\t]{0,20}[;\t]){2}", re.IGNORECASE)


def words_of_sender(desk: Desk, envelope: Envelope, contents: Contents) -> list[str]:
    """Return the lines that the sender wrote, above, within or below what they quote."""
    lines = contents.lines(most=_MOST_LINES)
    is_reply = envelope.references or is_reply_subject(envelope.subject)
    may_quote = is_reply or any(line.place == "unsure" for line in lines)
    quotable = desk.spool.outbox.sent_to(envelope.sender) if envelope.sender and may_quote else []
    sent = SentText(map(desk.spool.outbox.raw, quotable[:_MOST_MAILS_QUOTED]))
    # Only in a reply is a marked line one that the robot or the correcteur has already had.
    is_news = not is_reply or is_forward_subject(envelope.subject)
    return [
        line.text
        for line in attribute(lines, sent)
        if line.author != "robot" or (is_news and line.place == "marked" and not line.is_ours)
        if line.text and not _RULE.fullmatch(line.text)
    ]


def mails_answered(desk: Desk, envelope: Envelope) -> list[Outgoing]:
    """Return the robot's mails in the thread that this mail replies to, the latest first."""
    return list(filter(None, map(desk.spool.outbox.find, reversed(envelope.references))))


def pass_on(desk: Desk, incoming: Incoming, contest: Contest, kind: str) -> None:
    """Note the sender's words for the correcteur, as an event of this kind."""
    lines = _said(incoming)
    if kind == "remark" and _subject_says_something(incoming):  # a remark is shown without it
        lines = [incoming.envelope.subject, "–", *lines]
    text = " ".join(" ".join(line for line in lines if not is_client_footer(line)).split())
    text = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    note_about(desk, incoming, contest, kind, subject=incoming.envelope.subject[:200], text=text)


def case_text(incoming: Incoming, code: str, **values: object) -> str:
    """Return the sentence `code` about this mail, followed by the names of its attachments."""
    mail, names = incoming.mail, [file.name for file in incoming.contents.files]
    text = say(code, sender=incoming.sender, arrived=mail.arrived, receipt=mail.id, **values)
    return f"{text} {say('appeal-files', names=names)}" if names else text


def says_something(incoming: Incoming) -> bool:
    """Return whether the mail may say more than a covering note does."""
    return _subject_says_something(incoming) or not _is_covering(incoming, _said(incoming))


def asks_something(incoming: Incoming) -> bool:
    """Return whether the mail has a question or a request, which cannot wait for the digest."""
    return bool(_REQUEST.search(plain(" ".join([incoming.envelope.subject, *_said(incoming)]))))


def _said(incoming: Incoming) -> list[str]:
    """Return the sender's lines, less those of a pasted log or report."""
    lines = _PASTED_HEADER.sub("", "\n".join(incoming.words)).splitlines()
    return [line for line in lines if line and not _PASTED_ROW.match(line[:200])]


def _subject_says_something(incoming: Incoming) -> bool:
    subject = incoming.envelope.subject
    return not (is_reply_subject(subject) or _is_covering(incoming, [subject]))


def _is_covering(incoming: Incoming, lines: list[str]) -> bool:
    return is_covering_note(lines, f"{incoming.envelope.from_field} {incoming.home.name}")
