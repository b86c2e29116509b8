"""A station's logs share a header and a clock: a fault proven on one band carries to the others.

The higher bands seldom have three partners. The fault carries unless one of theirs denies it.
"""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.working_log import WorkingLog


def log_with_fault(log: WorkingLog, kind: str) -> WorkingLog | None:
    """The station's log in which a fault of this kind was proven, if `log` has none yet."""
    if kind in log.corrections:
        return None
    usable = (other for other in log.busier_logs if not (other.superseded or other.as_written))
    return next((other for other in usable if kind in other.corrections), None)


def inherit(log: WorkingLog, kind: str, busier: WorkingLog) -> None:
    values = {"band": busier.source.band, "fault": busier.corrections[kind]}
    log.corrections[kind] = Phrase("corrected-likewise", values)
