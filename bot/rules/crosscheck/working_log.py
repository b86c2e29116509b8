"""Hold the cross-check's working copy of a log, and of the lines that need a closer look."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

from msgspec import Struct

from bot.formats.log import Log, Qso
from bot.formats.problem import Phrase
from bot.rules.contests.contest import Contest
from bot.rules.logs.alone import first_lines, judge_lines, repeats
from bot.rules.verdict import Record

T = TypeVar("T")
Clocks = dict[int, int]  # by the id of a log, the minutes by which it is ahead

QUORUM = 3  # partners needed to prove a fault of a whole log
WINDOW = 10  # minutes within which two lines are at the same time


class WorkingLog:
    """A log being cross-checked. Its call, locator and clock change as faults are found."""

    def __init__(self, source: Log, contest: Contest, clocks: Clocks, as_written: bool) -> None:
        self.source, self.contest = source, contest
        self.period = contest.part(source.part).minutes
        self.clocks = clocks  # shared by all the logs
        self.as_written = as_written  # if so, corrections benefit its partners but not its score
        self.records = judge_lines(source, contest)
        self.first = first_lines(self.records)
        self.repeats = repeats(self.records, self.first)
        self.lines: list[QsoLine] = []  # the records that have no exact match
        self.call, self.station, self.locator = source.call, source.station, source.locator
        self.names = {source.station}  # the stations and locators that partners may have logged
        self.locators = {source.locator}
        self.clock = 0  # minutes ahead
        self.clock_error = 0  # minutes by which that estimate may be out
        self.swapped = False
        self.superseded = False
        self.corrections: dict[str, Phrase] = {}  # by kind of fault
        self.busier_logs: list[WorkingLog] = []  # same header and part, already checked
        self._witnesses: list[tuple[QsoLine, QsoLine]] | None = None

    @property
    def exact(self) -> int:
        """Return how many lines agree with their partner's in every field."""
        return len(self.records) - len(self.lines)

    def open_lines(self) -> None:
        self.lines = lines_of(self, [record for record in self.records if record.partner is None])

    def close_lines(self) -> None:
        """Break the cycles, so that the memory is freed without waiting for the collector."""
        for line in self.lines:
            line.mate = line.near_miss = None
        self.lines, self._witnesses = [], None

    def loose(self) -> list["QsoLine"]:
        return [line for line in self.lines if line.mate is None]

    def witnesses(self) -> list[tuple["QsoLine", "QsoLine"]]:
        """Return one inexact pair for each partner: this log's line, then the partner's."""
        if self._witnesses is None:
            by_partner = {line.mate.log: (line, line.mate) for line in self.lines if line.mate}
            self._witnesses = list(by_partner.values())
        return self._witnesses

    def pair(self, line: "QsoLine", mate: "QsoLine | None") -> None:
        record, line.mate, self._witnesses = line.record, mate, None
        record.partner, record.partner_log = (mate.qso, mate.log.source) if mate else (None, None)

    def neighbours(self, qso: Qso) -> tuple[Qso | None, Qso | None]:
        qsos = self.source.qsos
        at = bisect_left(qsos, qso.line, key=lambda other: other.line)
        return qsos[at - 1] if at else None, qsos[at + 1] if at + 1 < len(qsos) else None

    def partner_time(self, record: Record) -> int | None:
        """Return the time of the partner's line, by the partner's corrected clock."""
        if record.partner is None or record.partner.minute is None:
            return None
        return record.partner.minute - self.clocks.get(id(record.partner_log), 0)

    def busier_with(self, fault: str) -> "WorkingLog | None":
        """Return the station's log in which this kind of fault was proven, if this log lacks one.

        Its logs share a header and a clock, and seldom all have the partners that proof needs.
        """
        if fault in self.corrections:
            return None
        usable = (other for other in self.busier_logs if not (other.superseded or other.as_written))
        return next((other for other in usable if fault in other.corrections), None)

    def inherit(self, fault: str, busier: "WorkingLog") -> None:
        values = {"band": busier.source.band, "fault": busier.corrections[fault]}
        self.corrections[fault] = Phrase("corrected-likewise", values)


class QsoLine(Struct, eq=False):
    """A QSO line with its values as corrected. A sent value that cannot be trusted is empty."""

    log: WorkingLog
    record: Record
    qso: Qso
    minute: int | None
    sent: int | None
    received: int | None
    sent_report: str
    received_report: str
    mate: "QsoLine | None" = None  # the other log's line for this QSO
    near_miss: "QsoLine | None" = None  # a line of the other log that fell short of a match

    @property
    def written_sent(self) -> int | None:
        return (self.qso.received_serial if self.log.swapped else self.qso.sent_serial) or None


def lines_of(log: WorkingLog, records: list[Record]) -> list[QsoLine]:
    """Return a working line for each of these records of `log`."""
    lines = []
    for record in records:
        qso = record.qso
        minute, sent = qso.minute and qso.minute - log.clock, qso.sent_serial or None
        report, received = qso.sent_report, qso.received_serial
        lines.append(QsoLine(log, record, qso, minute, sent, received, report, qso.received_report))
    return lines


def link(line: QsoLine, other: QsoLine) -> None:
    line.log.pair(line, other)
    other.log.pair(other, line)


def proven(count: int, total: int, quorum: int = QUORUM) -> bool:
    """Return whether `count` partners reach the quorum and are more than half of `total`."""
    return count >= quorum and 2 * count > total


def commonest(values: Iterable[T], default: T) -> tuple[T, int]:
    return next(iter(Counter(values).most_common(1)), (default, 0))


def sample(items: list[T], size: int) -> list[T]:
    """Return from `size` to twice as many of the items, evenly spread, or all if they are few."""
    return items[:: len(items) // size or 1]
