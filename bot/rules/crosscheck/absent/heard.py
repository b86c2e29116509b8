"""Record which stations the logs vouch for, and at which locators."""

from collections.abc import Collection
from functools import cache

from bot.grouping import grouped
from bot.rules.crosscheck.absent.rebuilt_log import RebuiltLog
from bot.rules.crosscheck.working_log import QUORUM, QsoLine, WorkingLog

_SEVERAL = ""


class Heard:
    """The stations that sent one of `logs`, or that one of `lines` names."""

    def __init__(self, logs: list[WorkingLog], lines: list[QsoLine]) -> None:
        # Each value is the only station that logged the key, or _SEVERAL.
        self._stations = {log.station: _SEVERAL for log in logs}
        self._places = {(log.station, log.locator): _SEVERAL for log in logs}
        for line in lines:
            station, witness = line.qso.station, line.log.station
            if self._stations.setdefault(station, witness) != witness:
                self._stations[station] = _SEVERAL
            if self._places.setdefault((station, line.qso.locator), witness) != witness:
                self._places[station, line.qso.locator] = _SEVERAL

    def anywhere(self, line: QsoLine) -> bool:
        """Return whether anybody but the line's author has the station that it names."""
        author = line.log.station
        return self._stations.get(line.qso.station, author) != author

    def there(self, line: QsoLine) -> bool:
        """Return whether anybody but the line's author has that station at the line's locator."""
        author, locator = line.log.station, line.qso.locator
        return bool(locator) and self._places.get((line.qso.station, locator), author) != author


def without_miscopies(lines: list[QsoLine], suspects: set[QsoLine]) -> list[QsoLine]:
    """Return `lines` less those whose call and locator are only ever given by `suspects`."""
    sure = {(line.qso.station, line.qso.locator) for line in lines if line not in suspects}
    return [line for line in lines if (line.qso.station, line.qso.locator) in sure]


class KnownCalls:
    """The stations that the unpaired lines of one band and part may really have worked.

    A call that other logs vouch for is harder to trace to another station.
    """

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
