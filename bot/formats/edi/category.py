"""A log's category, from PSect, the call and the operators (Common §2)."""

import re
from functools import lru_cache

from bot.formats.log import Category
from bot.formats.text import fold
from bot.radio.callsign import clean_call, is_call, station_of

_CHECK_LOG = re.compile(r"CHECK|CONTROL|\bCHK")
_LISTENER = re.compile(r"SWL|ECOUT|LISTEN")
# "Single op, multiband" speaks of bands, not of several operators.
_BAND_COUNT = re.compile(r"(?:MONO|SINGLE|MULTI)\W?BAND\w*")
_SUFFIXES = r"(?:[SMA]B)?(?:[LH]P|QRP)?(?![A-Z])"
_SINGLE = re.compile(rf"SINGLE|MONO|INDIVID|EINMANN|(?<![A-Z])SO(?:P|{_SUFFIXES})")
_MULTI = re.compile(rf"MULTI|MEHRMANN|(?<![A-Z])MO(?:P|{_SUFFIXES})")


def is_check_log(section: str) -> bool:
    return bool(_CHECK_LOG.search(fold(section)))


@lru_cache(maxsize=256)
def parse_section(section: str) -> Category | None:
    words = _BAND_COUNT.sub("", fold(section))
    if _LISTENER.search(words):
        return "swl"
    if "CLUB" in words:
        return "multi"
    if _SINGLE.search(words):
        return None if _MULTI.search(words) else "single"
    return "multi" if _MULTI.search(words) else None


def parse_operators(text: str) -> tuple[str, ...]:
    """The stations named, without the first names that come with them."""
    operators = []
    for word in re.findall(r"[\w/]{3,40}", text):
        call = clean_call(word)
        pieces = [call] if is_call(call) else call.split("/")  # F5ABC/F6DEF is two people
        operators += [station_of(piece) for piece in pieces if is_call(piece)]
    return tuple(dict.fromkeys(operators))
