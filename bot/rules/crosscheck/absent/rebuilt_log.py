"""Rebuild an absent station's log from the times, serials and locator that others logged."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from operator import attrgetter

from msgspec import Struct

from bot.formats.problem import Phrase
from bot.rules.crosscheck.working_log import QsoLine

JITTER = 5  # minutes by which two operators' clocks ordinarily differ
_SLACK = 2  # serials past a neighbour's: any less is as likely the sender's slip
_WELL_ATTESTED = 4  # other logs in the sequence
_FASTEST = 3  # QSOs a minute
_minute, _serial, _when = attrgetter("minute"), attrgetter("serial"), attrgetter("minute", "serial")


class Sighting(Struct, gc=False):
    """A serial that an absent station sent, with its time, as one log has it."""

    minute: int
    serial: int
    line: QsoLine

    @property
    def phrase(self) -> Phrase:
        values = {"serial": self.serial, "minute": self.minute, "call": self.line.log.call}
        return Phrase("neighbour", values)


class RebuiltLog:
    def __init__(self, station: str, lines: list[QsoLine]) -> None:
        self.station, self.lines = station, lines
        self.votes = {line.log: line.qso.locator for line in lines if line.qso.locator}
        self.logs_at: dict[str, int] = {}  # a Counter costs more than the few votes it holds
        for locator in self.votes.values():
            self.logs_at[locator] = self.logs_at.get(locator, 0) + 1
        self.locator = max(self.logs_at, key=self.logs_at.__getitem__, default="")
        self.agreeing = self.logs_at.get(self.locator, 0)

    @cached_property
    def _sightings(self) -> list[Sighting]:
        found = [
            Sighting(line.minute, line.received, line)
            for line in self.lines
            if line.minute and line.received
        ]
        return sorted(found, key=_when)

    @cached_property
    def _sequence(self) -> list[Sighting]:
        return _longest_rising(self._sightings)

    def has_gap_for(self, line: QsoLine) -> bool:
        """Return whether the station could have sent the line's serial then, and to nobody else."""
        minute, serial = line.minute, line.received
        if not minute or not serial:
            return False
        before, after = self._either_side(bisect_left(self._sequence, serial, key=_serial), line)
        if len(self._sequence) < 2 or (after and after.serial == serial):
            return False
        # Beyond either end of the sequence there is no gap, only the station's usual pace.
        pace = _FASTEST if before and after else 2 * self._pace()
        if before and not _can_follow(serial - before.serial, minute - before.minute, pace):
            return False
        return not after or _can_follow(after.serial - serial, after.minute - minute, pace)

    def contradicts(self, line: QsoLine) -> bool:
        """Return whether the line's serial is far out of a well-attested sequence."""
        minute, serial, sequence = line.minute, line.received, self._sequence
        if not minute or not serial or not self._is_well_attested:
            return False
        earlier = bisect_left(sequence, minute - JITTER, key=_minute)
        later = bisect_right(sequence, minute + JITTER, key=_minute)
        too_low = earlier > 0 and serial <= sequence[earlier - 1].serial - _SLACK
        too_high = later < len(sequence) and serial >= sequence[later].serial + _SLACK
        if too_low or too_high:
            return True
        before, _ = self._either_side(earlier, line)
        if before is None:
            return False
        return not _can_follow(serial - before.serial, minute - before.minute, _FASTEST)

    def strays(self) -> list[QsoLine]:
        """Return the lines that the sequence may contradict: those outside it, and its last."""
        if len(self.lines) < _WELL_ATTESTED:
            return []
        inside = {sighting.line for sighting in self._sequence[:-1]}
        return [line for line in self.lines if line not in inside]

    def neighbours(self, line: QsoLine) -> list[Phrase]:
        """Return what others logged from the station just before and after this line."""
        at = bisect_left(self._sequence, (line.minute or 0, line.received or 0), key=_when)
        return [seen.phrase for seen in self._either_side(at, line) if seen]

    @cached_property
    def _is_well_attested(self) -> bool:
        logs = {sighting.line.log for sighting in self._sequence}
        return len(logs) >= _WELL_ATTESTED and 3 * len(self._sequence) >= 2 * len(self._sightings)

    def _either_side(self, at: int, line: QsoLine) -> tuple[Sighting | None, Sighting | None]:
        """Return the sightings before and after a place in the sequence, other than `line`."""
        before = [seen for seen in self._sequence[max(at - 2, 0) : at] if seen.line is not line]
        after = [seen for seen in self._sequence[at : at + 2] if seen.line is not line]
        return before[-1] if before else None, after[0] if after else None

    def _pace(self) -> float:
        first, last = self._sequence[0], self._sequence[-1]
        return (last.serial - first.serial) / max(last.minute - first.minute, JITTER)


def _can_follow(serials: int, minutes: int, pace: float) -> bool:
    return minutes >= -JITTER and serials <= _SLACK + pace * (minutes + JITTER)


def _longest_rising(sightings: list[Sighting]) -> list[Sighting]:
    """Return the most sightings whose serials rise with time, found by patience sorting."""
    lowest_ends: list[int] = []  # of a rising run of each length
    lengths = []
    for sighting in sightings:
        length = bisect_left(lowest_ends, sighting.serial)
        if length < len(lowest_ends):
            lowest_ends[length] = sighting.serial
        else:
            lowest_ends.append(sighting.serial)
        lengths.append(length)
    run, wanted = [], len(lowest_ends) - 1
    for sighting, length in zip(reversed(sightings), reversed(lengths), strict=True):
        if length == wanted:
            run.append(sighting)
            wanted -= 1
    return run[::-1]
