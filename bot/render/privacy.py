"""What of a log's free text may be shown to anyone.

Raw lines are never public. The short fields that are public pass through here, and remarks
through `soapbox`, after which the correcteur reads them.
"""

import re
from functools import lru_cache

from bot.radio.band import parse_band
from bot.radio.callsign import is_call, is_listener

HIDDEN = "[…]"
_DESCRIPTION_LENGTH = 60
_SEARCHED_LENGTH = 400  # bounds the patterns' backtracking

DOMAINS = (
    "com|org|net|info|biz|edu|gov|io|me|tv|radio|eu|fr|re|nc|pf|gp|mq|gf|yt|pm|be|ch|lu|mc|ca"
    "|de|uk|it|es|pt|nl|at|dk|se|no|fi|pl|cz|sk|hu|si|hr|rs|ro|bg|gr|md|ua|ru|us"
)
_ADDRESS = re.compile(
    r"\S+ ?(?:[@＠]|[(\[{<](?:at|a|arobase)[)\]}>]| arobase ) ?\S+"
    r"|\S*(?:://|www\.|mailto:)\S*"
    rf"|(?:\S+ (?:at|chez) )?\S*\w(?:\.| dot | point )(?:{DOMAINS})\b\S*",
    re.IGNORECASE,
)
_DIGIT_GROUPS = re.compile(r"[+(]{0,2}\d+(?:[ ./()-]{1,3}\d+)*")
# A slip of the keyboard: as short as a call, with a digit or a suffix, and no word or number.
_MISTYPED_CALL = re.compile(
    r"(?=.*\d)(?!.*(?:[A-Z]{5}|\d{4}))[A-Z0-9]{2,8}(?:/[A-Z0-9]{0,3})?|[A-Z]{3,6}/[PM]"
)
_REPORT = re.compile(r"\d{1,3}[A-Z]?|[+-]\d\d")


def one_line(text: str) -> str:
    """Line breaks, tabs, control and direction characters all become single spaces."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(text.split())


def public_description(text: str) -> str:
    """A rig or an antenna, less any mail address, web address or phone number."""
    text = _ADDRESS.sub(HIDDEN, one_line(text)[:_SEARCHED_LENGTH])
    text = _DIGIT_GROUPS.sub(lambda found: HIDDEN if _is_phone(found[0]) else found[0], text)
    if len(text) > _DESCRIPTION_LENGTH:
        return text[: _DESCRIPTION_LENGTH - 1].rstrip() + "…"
    return text


@lru_cache(maxsize=16_384)
def public_call(call: str) -> str:
    """The call field may hold anything: it is shown only if it has the shape of a call."""
    shown = not call or is_call(call) or is_listener(call) or _MISTYPED_CALL.fullmatch(call)
    return call if shown else HIDDEN


@lru_cache(maxsize=16_384)
def public_group(report: str, serial: int | None) -> str:
    """`59 012`, less whatever is not a report or a serial."""
    number = f"{serial:03}" if serial is not None and 0 <= serial < 100_000 else ""
    return f"{report if _REPORT.fullmatch(report) else ''} {number}".strip()


def _is_phone(number: str) -> bool:
    """Spares `144/432/1296`, and a model followed by a power, as `TS-2000 1000 W`."""
    groups = re.findall(r"\d+", number)
    digits = sum(map(len, groups))
    if digits < 8 or all(len(group) > 2 and parse_band(group) for group in groups):
        return False
    return digits > 8 or number[0] in "+(0" or len(groups) != 2
