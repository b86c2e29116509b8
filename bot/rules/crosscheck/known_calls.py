"""Whether other logs bear out the station that a line names: if so, it takes more to trace it."""

from bot.rules.crosscheck.absent.rebuilt_log import rebuild_logs
from bot.rules.crosscheck.working_log import QUORUM, Line, WorkingLog


class KnownCalls:
    def __init__(self, logs: dict[str, WorkingLog], loose: list[Line]) -> None:
        self._rebuilt = rebuild_logs(line for line in loose if line.qso.station not in logs)
        self._places = {(station, log.locator) for station, log in logs.items()}
        for station, rebuilt in self._rebuilt.items():
            self._places.update((station, locator) for locator in rebuilt.shared_locators)

    def is_placed(self, line: Line) -> bool:
        """The station's own log, or two logs, give it this locator."""
        return (line.qso.station, line.qso.locator) in self._places

    def is_borne_out(self, line: Line) -> bool:
        """For a station with no log, its sequence of serials has a say too, either way."""
        rebuilt = self._rebuilt.get(line.qso.station)
        if rebuilt is None:
            return self.is_placed(line)
        if self.is_placed(line):
            return not rebuilt.contradicts(line)
        return rebuilt.agreeing >= QUORUM and rebuilt.has_gap_for(line)
