"""Read what a file's name says, and check that it is the name that the rules ask for."""

import re

from bot.formats.problem import Problem, error, warning
from bot.formats.text import clip
from bot.radio.callsign import station_of

# Stricter than a call in a log: THF2026 and CR3T are ordinary words in a file's name.
_CALL = re.compile(
    r"(?![A-Z]+[1-4](?:T|TR|TRIM|ER|EME)$)(?:[A-Z]{1,2}|[0-9][A-Z]|[A-Z][0-9])[0-9][A-Z]{1,4}"
    r"|TM[0-9]{2,4}[A-Z]{1,4}|(?:FE?|ONL)[0-9]{3,6}"
)
_LISTENER_GAP = re.compile(r"(?<![A-Z0-9])(FE?|ONL)[-_ ](?=[0-9]{3})")
_SUFFIXES = ("P", "M", "MM", "AM", "A", "QRP", "PORTABLE", "MOBILE")


def has_extension(name: str, extension: str) -> bool:
    return name.strip().lower().endswith(extension)


def is_comment_name(name: str) -> bool:
    """Return whether the name ends in .inf, or in .inf.txt as Notepad would save it."""
    return has_extension(name, ".inf") or has_extension(name, ".inf.txt")


def stations_in(name: str) -> list[str]:
    return [_without_suffix(word) for word in _words(name) if _CALL.fullmatch(word)]


def is_named(name: str, call: str, extension: str) -> bool:
    """Return whether the name is `<call><extension>`, with any spelling of /P or none."""
    station, words = station_of(call), _words(name)
    spellings = {station, re.sub("[/-]", "", call)}
    # With no separator, F5ABP may be another station than F5AB; F5ABCP can only be F5ABC/P.
    if len(words) > 1 or station[-3:].isalpha() or station[-1:].isdigit():
        spellings |= {station + suffix for suffix in _SUFFIXES}
    return has_extension(name, extension) and "".join(words) in spellings


def name_problems(name: str, call: str, extension: str) -> list[Problem]:
    """Warn unless a report or a comment is named after its station (Challenge art. 14.2)."""
    return [] if is_named(name, call, extension) else [_misnamed(name, call, extension)]


def log_name_problems(name: str, call: str) -> list[Problem]:
    return [] if has_extension(name, ".edi") else [_misnamed(name, call or "log", ".edi")]


def report_name_problems(name: str, call: str, line: int) -> list[Problem]:
    named, station = stations_in(name), station_of(call)
    if named and station not in named and call.replace("/", "") not in named:
        values = {"named": named[0], "call": call, "expected": _expected(call, ".txt")}
        return [error(name, line, "file-name-other-call", **values)]
    return name_problems(name, call, ".txt")


def _misnamed(name: str, call: str, extension: str) -> Problem:
    return warning(name, None, "file-name", found=clip(name), expected=_expected(call, extension))


def _expected(call: str, extension: str) -> str:
    return station_of(call).lower() + extension


def _words(name: str) -> list[str]:
    stem = name.strip()[-255:].upper().replace("Ø", "0").replace("%2F", "/")
    stem = _LISTENER_GAP.sub(r"\1", stem.rpartition(".")[0] or stem)
    return re.findall("[A-Z0-9]+", stem)


def _without_suffix(word: str) -> str:
    return word[:-1] if re.search("[0-9][A-Z]{3}[PM]$", word) and word[:2] != "TM" else word
