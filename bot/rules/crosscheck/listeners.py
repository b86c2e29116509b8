"""Check listeners' logs against the others, which they never change (Common §2.D)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from bot.formats.problem import Phrase
from bot.radio.callsign import clean_call, station_of
from bot.rules.crosscheck.candidates import minute_of, nearest
from bot.rules.crosscheck.clues import alike, gap_between
from bot.rules.crosscheck.judge import judge_exchange
from bot.rules.crosscheck.pairing import LogsByStation
from bot.rules.crosscheck.working_log import WINDOW, QsoLine, WorkingLog, lines_of

_NEAREST = 4


class Transmissions:
    """The transmitting stations' lines, by sender and correspondent, indexed as needed."""

    def __init__(self, logs: LogsByStation) -> None:
        self._logs = logs
        self._index = cache(_index)

    def attach(self, listener: WorkingLog) -> None:
        """Give each line its match in the heard station's log; that line is left as it was."""
        for line in listener.lines:
            heard = self._logs.get(line.qso.station)
            if heard:
                listener.pair(line, self._best(line, heard))
                line.record.partner_log = heard.source

    def _best(self, line: QsoLine, heard: WorkingLog) -> QsoLine | None:
        correspondent = _correspondent(line)
        matches = []
        for sent in self._near(line, heard, correspondent, line.received):
            gap, serial = gap_between(line, sent), sent.sent == line.received
            if correspondent in (sent.qso.station, _worked(sent)):
                found = serial or gap <= WINDOW
            else:  # nothing says which of the two miscopied the correspondent
                unproven = sent.record.partner is None and alike(correspondent, sent.qso.station)
                found = unproven and serial and gap <= WINDOW
            if found:
                matches.append((serial, -gap, sent))
        return max(matches, key=lambda match: match[:2])[2] if matches else None

    def judge(self, line: QsoLine) -> bool:
        """Judge a listener's line, and return False if no log has anything to say of it."""
        if line.mate:
            judge_exchange(line, line.mate)
        elif line.qso.station in self._logs and not self._trace(line):
            values = {"call": line.qso.call, "correspondent": line.qso.exchange}
            line.record.verdict, line.record.reason = "not-in-log", Phrase("why-not-heard", values)
        return line.record.verdict != "claimed" or self._trace(line)

    def _trace(self, line: QsoLine) -> bool:
        """Give `wrong-call`, and return True, if the correspondent's log has another sender."""
        correspondent = self._logs.get(_correspondent(line))
        if correspondent is None or line.qso.station in correspondent.first:
            return False
        for seen in self._near(line, correspondent, (line.received, line.qso.locator)):
            if seen.record.verdict == "confirmed" and gap_between(line, seen) <= WINDOW:
                record = line.record
                record.verdict = "wrong-call"
                record.partner, record.partner_log = seen.qso, correspondent.source
                values = {"logged": line.qso.call, "call": seen.qso.call, "line": seen.qso.line}
                values["correspondent"] = correspondent.call
                record.reason = Phrase("why-wrong-call-heard", values)
                return True
        return False

    def _near(self, line: QsoLine, log: WorkingLog, *keys: object) -> Iterator[QsoLine]:
        for key in keys:
            yield from nearest(self._index(log).get(key, []), line, _NEAREST)


def _index(log: WorkingLog) -> dict[object, list[QsoLine]]:
    opened = {line.qso.line: line for line in log.lines}
    lines = [opened.get(line.qso.line, line) for line in lines_of(log, log.records)]
    index: dict[object, list[QsoLine]] = defaultdict(list)
    for line in sorted(lines, key=minute_of):
        for key in {line.qso.station, _worked(line), line.sent, (line.received, line.qso.locator)}:
            index[key].append(line)
    return index


def _correspondent(line: QsoLine) -> str:
    return station_of(clean_call(line.qso.exchange))


def _worked(line: QsoLine) -> str:
    return line.mate.log.station if line.mate else line.qso.station
