"""Find what two lines have in common, and decide whether that makes them one QSO."""

from msgspec import Struct

from bot.formats.problem import Phrase
from bot.radio.minutes import HOUR
from bot.rules.crosscheck.working_log import WINDOW, QsoLine

NO_TIME = 10**9
_SAME_MOMENT = 2  # minutes
_OPENING_SERIALS = 3  # at the start, everybody sends the same few numbers


class Clues(Struct, gc=False):
    """The ways in which a line matches another log's. A serial that either lacks gives None."""

    line: QsoLine
    other: QsoLine
    gap: int  # minutes
    received: bool | None  # the line received the serial that the other sent
    sent: bool | None  # the line sent the serial that the other received
    locator: bool  # the line has the other station's locator
    alike: bool  # the line has a call like the other station's

    @property
    def named(self) -> bool:
        return self.line.qso.station in self.other.log.names

    @property
    def time(self) -> bool:
        return self.gap <= WINDOW

    @property
    def serials(self) -> int:
        return (self.received is True) + (self.sent is True)

    @property
    def count(self) -> int:
        return self.time + self.serials + self.locator + self.alike

    @property
    def phrases(self) -> list[Phrase]:
        names = ("time", "received", "sent", "locator", "alike")
        return [Phrase(f"clue-{name}") for name in names if getattr(self, name)]

    def is_one_qso(self, known: bool) -> bool:
        """Return whether `line` is the QSO that `other` has with its station, under whatever call.

        `known` says that other logs vouch for that call.
        """
        if self.named:
            return self.time or self.serials > 0 or crossed(self.line, self.other)
        if known:
            return self.count >= 4 and self.received is not False and self.sent is not False
        proven = self.count >= 4 or (self.count == 3 and not self._may_be_chance())
        return proven or self._is_garbled()

    def _may_be_chance(self) -> bool:
        """Return whether a QSO with another station could well share these three clues."""
        if self.alike or self.locator:
            # Operators at one site share the time, the locator and often the serial that they send,
            # and relatives have like calls too. The serial that each was given tells them apart.
            return self.sent is False and (self.received is False or not self.alike)
        return self.gap > _SAME_MOMENT or is_opening(self.line)

    def _is_garbled(self) -> bool:
        """Return whether the line is a weak signal's copy of the other, several fields near."""
        line, other = self.line, self.other
        if self.time + self.serials < 2 or is_opening(line):
            return False
        locator_slips = edits(line.qso.locator, other.log.locator)
        near_serial = edits(f"{line.received or 0:03}", f"{other.sent or 0:03}") <= 1
        if self.sent:  # the other has the very serial that this line gave
            return locator_slips == 1 or (locator_slips == 2 and near_serial and self.time)
        near_sent = edits(f"{line.sent or 0:03}", f"{other.received or 0:03}") <= 1
        return locator_slips == 1 and near_sent

    def is_near_miss(self, known: bool) -> bool:
        """Return whether clues that fall short of proof are still worth the correcteur's look."""
        if self.named:
            return True
        if known:
            return self.time and self.serials == 2 and not is_opening(self.line)
        return self.count >= 3 or (self.gap <= _SAME_MOMENT and self.serials > 0)

    def proves_two_miscopies(self) -> bool:
        """Return whether two lines that both miscopy the call are one QSO, on 5 clues of 7."""
        back = compare(self.other, self.line)
        pointers = self.locator + self.alike, back.locator + back.alike
        serials = 1 if is_opening(self.line) else self.serials
        enough = self.time + serials + sum(pointers) >= 5
        return enough and self.serials >= (1 if all(pointers) else 2)


def compare(line: QsoLine, other: QsoLine) -> Clues:
    station = other.log.station
    return Clues(
        line,
        other,
        gap_between(line, other),
        _agree(line.received, other),
        _agree(other.received, line),
        line.qso.locator in other.log.locators,
        line.qso.station == station or alike(line.qso.station, station),
    )


def _agree(received: int | None, sender: QsoLine) -> bool | None:
    if received is None or sender.sent is None:
        return None
    return received == sender.sent or received == sender.written_sent


def gap_between(line: QsoLine, other: QsoLine) -> int:
    if line.minute is None or other.minute is None:
        return NO_TIME
    gap = line.minute - other.minute
    if -_SAME_MOMENT <= gap <= _SAME_MOMENT:
        return abs(gap)
    # A clock may have been set right during the contest.
    return min(abs(gap), abs(gap + line.log.clock - other.log.clock))


def edits(call: str, other: str) -> int:
    """Count the characters changed, added, dropped or swapped with the next, up to 3."""
    from rapidfuzz.distance import OSA

    return OSA.distance(call, other, score_cutoff=2)


def alike(logged: str, station: str) -> bool:
    """Return whether two calls are within two slips, or one if neither is over four characters."""
    return edits(logged, station) <= (2 if max(len(logged), len(station)) > 4 else 1)


def compared_part(report: str) -> str:
    """Return the readability and strength of a report, or all of a report in dB less its plus."""
    return report.removeprefix("+") if report.startswith(("+", "-")) else report[:2]


def crossed(line: QsoLine, other: QsoLine) -> bool:
    """Return whether both serials would agree if one of the lines had its columns swapped."""
    return line.sent is not None and (line.sent, line.received) == (other.sent, other.received)


def is_opening(line: QsoLine) -> bool:
    return max(line.sent or 0, line.received or 0) <= _OPENING_SERIALS


def span(minutes: int) -> Phrase:
    hours, minutes = divmod(minutes, HOUR)
    unit = "hours-minutes" if hours and minutes else "hours" if hours else "minutes"
    return Phrase(f"span-{unit}", {"hours": hours, "minutes": minutes})
