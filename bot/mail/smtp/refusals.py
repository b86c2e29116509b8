"""Whose fault an SMTP refusal is, going by its words. The code alone misleads: OVH's hourly
quota is a 550 5.7.0, and Gmail's objection to an attachment a 552 5.7.0."""

import re
from typing import Literal

from bot.mail.errors import Culprit

_CLOSING = 421
_LOGIN_CODES = (530, 534, 535, 538)  # RFC 4954

_LOGIN = (
    r"authentication (is )?(required|needed)|(not |un)authenticated|must authenticate"
    r"|relay(ing)? (access )?(is )?(denied|not (permitted|allowed))|(unable|permitted) to relay"
)
_SIZE = r"\b[45]\.(2\.3|3\.4)\b|\bsize\b|too (large|big)"
_SENDER = (
    r"\b[45]\.(1\.[78]|2\.25\d|4\.5|7\.60)\b|sender (address |verify )?(rejected|refused|denied"
    r"|failed)|client host|helo command|send ?as|sending (limit|quota)|SubmissionQuota"
    r"|STOREDRV\.Submission(?!.*InvalidRecipient)"
)
_RECIPIENT = (
    r"\b[45]\.(1\.([1236]|10)|2\.[12])\b|(user|recipient) unknown|(unknown|no such) (user|recip)"
    r"|InvalidRecipient|mailbox\b.*\b(full|quota)"
)
_RATE = r"quota|rate.?limit|throttl|too many (e?-?mails|messages)|\b(per|an|/) ?(hour|day)\b"
_CONTENT = r"^552\b|\b5\.6\.\d|attach|virus|malware|content|file (type|name)|banned"

# The first that matches decides.
_SIGNS: tuple[tuple[str, Culprit | Literal["login", "account"]], ...] = (
    (_LOGIN, "login"),
    (_SIZE, "content"),
    (_SENDER, "account"),
    (_RECIPIENT, "recipient"),
    (_RATE, "account"),
    (_CONTENT, "content"),
)


def culprit_of(code: int, text: str) -> Culprit | Literal["login", "account"]:
    """Servers often keep an objection to us until RCPT or DATA, where it looks like the mail's."""
    if code in _LOGIN_CODES:
        return "login"
    if code == _CLOSING:
        return "account"
    words = " ".join([str(code), *(word for word in text.split() if "@" not in word)])
    found = (culprit for sign, culprit in _SIGNS if re.search(sign, words, re.IGNORECASE))
    return next(found, "unknown")
