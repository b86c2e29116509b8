"""Decide whether other logs vouch for the call on a line, which makes it harder to trace."""

from collections.abc import Collection
from functools import cache

from bot.grouping import grouped
from bot.rules.crosscheck.absent.heard import Heard
from bot.rules.crosscheck.absent.rebuilt_log import RebuiltLog
from bot.rules.crosscheck.working_log import QUORUM, QsoLine, WorkingLog


class KnownCalls:
    """The stations that the unpaired lines of one band and part may really have worked."""

    def __init__(
        self, logs: dict[str, WorkingLog], loose: list[QsoLine], suspects: Collection[QsoLine]
    ):
        # Neither a likely miscopy nor a whole log that lacks the QSO vouches for a call.
        witnesses = [
            line for line in loose if line.qso.station not in logs and line not in suspects
        ]
        self.heard = Heard([log for log in logs.values() if log.source.cut_short], witnesses)
        naming = grouped((line.qso.station, line) for line in witnesses)
        self._rebuilt = cache(lambda station: RebuiltLog(station, naming[station]))

    def is_known(self, line: QsoLine) -> bool:
        """Return whether the station was on the air there, and could have sent that serial."""
        rebuilt = self._rebuilt(line.qso.station)
        if self.heard.there(line):
            return not rebuilt.contradicts(line)
        return rebuilt.agreeing >= QUORUM and rebuilt.has_gap_for(line)
