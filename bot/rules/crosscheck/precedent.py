"""A station's logs share a header and a clock: a fault proven on one band carries to the others.

The higher bands seldom have three partners. The fault carries unless one of theirs denies it.
"""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.sheet import Sheet


def precedent(sheet: Sheet, kind: str) -> Sheet | None:
    """The station's log in which a fault of this kind was proven, if `sheet` has none yet."""
    if kind in sheet.corrections:
        return None
    proven = (one for one in sheet.elders if kind in one.corrections and not one.superseded)
    return next((one for one in proven if not one.as_written), None)


def inherit(sheet: Sheet, kind: str, elder: Sheet) -> None:
    values = {"band": elder.log.band, "fault": elder.corrections[kind]}
    sheet.corrections[kind] = Phrase("corrected-likewise", values)
