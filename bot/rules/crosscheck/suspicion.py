"""Miscopies that partners share: too few to blame the log, enough to tell the correcteur."""

from collections import defaultdict
from itertools import pairwise

from bot.formats.problem import Phrase
from bot.rules.crosscheck.sheet import QUORUM, Line, Sheet, proven

_Miscopy = tuple[Line, Line]  # the sender's line, then the one that was cancelled


def flag_shared_miscopies(sheet: Sheet) -> None:
    witnesses = sheet.witnesses()
    total = sheet.exact + len(witnesses)
    same: dict[str, list[_Miscopy]] = defaultdict(list)
    serials = []
    for line, mate in witnesses:
        if mate.record.verdict == "wrong-call":
            same[mate.qso.station].append((line, mate))
        elif mate.record.verdict == "wrong-locator":
            same[mate.qso.locator].append((line, mate))
        elif mate.record.verdict == "wrong-serial":
            serials.append((line, mate))
    for group in same.values():
        if len(group) >= QUORUM or proven(len(group), total, quorum=2):
            _flag(group, "doubt-shared-miscopy", sheet, total)
    for one, other in pairwise(serials):
        if _slid_together(one, other):
            _flag([one, other], "doubt-serials-slid", sheet, total)
    if proven(len(serials), total, quorum=2):
        _flag(serials, "doubt-shared-miscopy", sheet, total)


def _slid_together(one: _Miscopy, other: _Miscopy) -> bool:
    """Two serials in a row, both received as two other numbers in a row."""
    sent = (other[0].sent or 0) - (one[0].sent or 0)
    return sent == 1 == (other[1].received or 0) - (one[1].received or 0)


def _flag(group: list[_Miscopy], code: str, sheet: Sheet, total: int) -> None:
    doubt = Phrase(code, {"call": sheet.call, "count": len(group), "total": total})
    for _, cancelled in group:
        cancelled.record.doubt = doubt
