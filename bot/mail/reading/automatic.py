"""Mail that no person wrote, which must never be answered (RFC 3834), and what bounces report."""

import itertools
import re
from collections.abc import Iterator
from typing import Literal

from bot.mail.addresses import find_message_ids
from bot.mail.reading.headers import Headers
from bot.mail.reading.mime import Part

Automatic = Literal["bounce", "auto-reply", "list", "robot"]

_DAEMON = re.compile(r"\b(mailer-?daemon|mail-daemon)\b", re.IGNORECASE)
_NULL_PATH = re.compile(r"(<\s*>|<?mailer-daemon(@[^>]*)?>?)?", re.IGNORECASE)
_AUTO_REPLY_FIELDS = ("x-autoreply", "x-autorespond", "x-autoresponder", "x-autoreply-from")
_AUTO_REPLY_SUBJECT = re.compile(
    r"\[?(r[ée]ponse automatique|auto(matic)?[ -]?(reply|response)|out of (the )?office( \w*reply)?"
    r"|absente? du bureau|(message|notification) d.absence|automatische antwort"
    r"|abwesenheitsnotiz|automatisch antwoord|risposta automatica|respuesta autom[áa]tica)"
    r"\s*([:\]]|re\s*:|$)",
    re.IGNORECASE,
)
_NO_REPLY = re.compile(r"(no[._-]?reply|do[._-]?not[._-]?reply|ne[._-]?pas[._-]?repondre)\b")
_LIST_FIELDS = ("list-id", "list-post", "list-unsubscribe", "mailing-list", "x-mailing-list")
_LIST_ADDRESS = re.compile(r"owner-|[^@]*-(request|owner|bounces)@")
_FAILURE_SUBJECT = re.compile(r"undeliver|deliver|returned|failure|non remis|[ée]chec", re.I)
_DELAY_SUBJECT = re.compile(r"delay|warning|still being retried|retard|diff[ée]r[ée]", re.I)
_ACTION = re.compile(rb"^action:[ \t]*(\w+)", re.IGNORECASE | re.MULTILINE)
_MESSAGE_ID_LINE = re.compile(
    rb"^[ \t>]{0,9}(?:(?:x-)?original-)?message-id:\s{0,20}(<[^<>\s]{1,900}>)", re.I | re.M
)
_RETURNED = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_MOST_PARTS = 20
_LONGEST_REPORT = 200_000


def classify(headers: Headers, sender: str) -> Automatic | None:
    if "x-refbot-kind" in headers:
        return "robot"
    if _is_bounce(headers, sender):
        return "bounce"
    if _is_auto_reply(headers, sender):
        return "auto-reply"
    if _has_null_sender(headers):  # after the above, as out-of-office replies have one too
        return "bounce"
    if (
        any(name in headers for name in _LIST_FIELDS)
        or headers.keyword("precedence") in ("list", "bulk", "junk")
        or _LIST_ADDRESS.match(sender)
    ):
        return "list"
    return None


def _has_null_sender(headers: Headers) -> bool:
    return "return-path" in headers and bool(_NULL_PATH.fullmatch(headers.first("return-path")))


def _is_bounce(headers: Headers, sender: str) -> bool:
    return bool(
        "delivery-status" in headers.parameter("content-type", "report-type").lower()
        or "x-failed-recipients" in headers
        or _DAEMON.search(sender or headers.first("from"))
        or (sender.startswith("postmaster@") and _FAILURE_SUBJECT.search(headers.text("subject")))
    )


def _is_auto_reply(headers: Headers, sender: str) -> bool:
    # X-Auto-Response-Suppress is no sign: Exchange also puts it on mail that people write.
    return bool(
        headers.keyword("auto-submitted") not in ("", "no")
        or headers.keyword("content-type") == "multipart/report"
        or any(n in headers and headers.keyword(n) != "no" for n in _AUTO_REPLY_FIELDS)
        or "auto_reply" in (headers.keyword("precedence"), headers.keyword("x-precedence"))
        or _AUTO_REPLY_SUBJECT.match(headers.text("subject"))
        or _NO_REPLY.match(sender)
    )


def bounced_ids(bounce: Part) -> tuple[str, ...]:
    """The Message-IDs of the mails that failed for good; none for a warning or a success."""
    parts = list(itertools.islice(_leaves(bounce, depth=3), _MOST_PARTS))
    if not _reports_failure(bounce, parts):
        return ()
    returned = [part.enclosed().headers for part in parts if part.type in _RETURNED]
    ids = find_message_ids(" ".join(headers.first("message-id") for headers in returned))
    if not ids:  # qmail and Exim copy the header into their text
        lines = (line for part in parts for line in _MESSAGE_ID_LINE.findall(_start_of(part)))
        ids = find_message_ids(b" ".join(lines).decode("ascii", "replace"))
    ids = ids or find_message_ids(bounce.headers.first("in-reply-to"))
    return tuple(dict.fromkeys(ids or find_message_ids(bounce.headers.first("references"))[-1:]))


def _reports_failure(bounce: Part, parts: list[Part]) -> bool:
    statuses = [_start_of(part) for part in parts if part.type.endswith("delivery-status")]
    if actions := _ACTION.findall(b"\n".join(statuses).lower()):
        return b"failed" in actions
    return not _DELAY_SUBJECT.search(bounce.headers.text("subject").split(": Re")[0])


def _start_of(part: Part) -> bytes:
    return part.content()[:_LONGEST_REPORT]


def _leaves(part: Part, depth: int) -> Iterator[Part]:
    if depth and part.is_multipart:
        for child in itertools.islice(part.children(), _MOST_PARTS):
            yield from _leaves(child, depth - 1)
    else:
        yield part
