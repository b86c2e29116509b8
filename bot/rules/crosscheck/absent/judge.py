"""Judge a line whose partner sent no log."""

from bisect import bisect_left

from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.rules.crosscheck.absent.heard import Heard
from bot.rules.crosscheck.absent.miscopied_calls import CommonStations
from bot.rules.crosscheck.absent.rebuilt_log import RebuiltLog
from bot.rules.crosscheck.faults.header_call import Sites
from bot.rules.crosscheck.judge import lacks_only_a_call
from bot.rules.crosscheck.working_log import QUORUM, WINDOW, QsoLine, WorkingLog
from bot.rules.verdict import Record

_NEARBY = 10  # lines searched, each way, for one whose time a partner can vouch for


class AbsentStations:
    """The stations that sent no log for one band and part, and the `lines` that name them."""

    def __init__(self, lines: list[QsoLine], logs: dict[str, WorkingLog], sites: Sites) -> None:
        self.lines, self._sites = lines, sites
        naming = grouped((line.qso.station, line) for line in lines)
        self._rebuilt = {station: RebuiltLog(station, naming[station]) for station in naming}
        self._common = CommonStations(self._rebuilt, logs)

    def suspects(self) -> list[QsoLine]:
        """Return the lines that fill a gap of another station, and so vouch for no call."""
        return [line for named in self._rebuilt.values() for line in self._common.suspects(named)]

    def judge(self, listeners_lines: list[QsoLine], heard: Heard) -> None:
        for line in self.lines + listeners_lines:
            if line.record.verdict == "claimed":
                self._judge(line, heard)
            elif lacks_only_a_call(line) and not heard.there(line):
                self._common.trace(line)
        for rebuilt in self._rebuilt.values():
            _doubt_serials(rebuilt)

    def trace_denied(self, line: QsoLine, log: WorkingLog) -> bool:
        """Trace a line that `log` lacks to an absent station, and return True if that succeeds."""
        may_be_cut_off = log.source.cut_short and line.qso.locator in log.locators
        return not may_be_cut_off and self._common.trace(line)

    def _judge(self, line: QsoLine, heard: Heard) -> None:
        qso, record = line.qso, line.record
        seen_there = heard.there(line)
        if not seen_there and self._common.trace(line):
            return
        attested = seen_there or heard.anywhere(line)
        record.verdict = "unconfirmed" if attested else "unique"
        rebuilt = self._rebuilt.get(qso.station)
        elsewhere = self._sites.get(qso.station, ())  # its locators on the part's other bands
        if rebuilt and qso.locator != rebuilt.locator and qso.locator not in elsewhere:
            _judge_locator(line, rebuilt)
        if not record.counts or record.doubt:
            return
        if not seen_there:
            record.doubt = self._common.doubt(line, unique=not attested)
        if elsewhere and qso.locator not in elsewhere and not record.doubt:
            backed = rebuilt and rebuilt.locator == qso.locator and rebuilt.agreeing > 1
            values = {"call": qso.call, "logged": qso.locator, "locator": min(elsewhere)}
            record.doubt = None if backed else Phrase("doubt-locator-elsewhere", values)


def _judge_locator(line: QsoLine, rebuilt: RebuiltLog) -> None:
    qso, record, votes, count = line.qso, line.record, rebuilt.votes, rebuilt.agreeing
    others = count - (votes.get(line.log) == rebuilt.locator)
    total = len(votes) + (line.log not in votes)
    values = {"call": qso.call, "logged": qso.locator, "locator": rebuilt.locator, "count": others}
    if others >= QUORUM and 4 * count >= 3 * total:
        values["total"] = total
        record.rule("wrong-locator", Phrase("why-wrong-locator-consensus", values))
    elif others > 1 and 2 * count > total:
        record.doubt = Phrase("doubt-locator", values)


def _doubt_serials(rebuilt: RebuiltLog) -> None:
    """Doubt a serial far out of the station's sequence. It counts, as some number loosely."""
    for line in rebuilt.strays():
        record = line.record
        if not record.counts or record.doubt:
            continue
        if rebuilt.contradicts(line) and _time_is_sound(line):
            logged = {"call": line.qso.call, "serial": line.received, "minute": line.minute}
            values = {**logged, "neighbours": rebuilt.neighbours(line)}
            record.doubt = Phrase("doubt-serial-sequence", values)


def _time_is_sound(line: QsoLine) -> bool:
    """Return whether the line's time can be trusted: a wrong one displaces a right serial too."""
    records = line.log.records
    at = bisect_left(records, line.qso.line, key=lambda record: record.qso.line)
    minutes = [near.qso.minute for near in records[max(at - 1, 0) : at + 2] if near.qso.minute]
    if minutes not in (sorted(minutes), sorted(minutes, reverse=True)):
        return False
    before, after = records[max(at - _NEARBY, 0) : at], records[at + 1 : at + 1 + _NEARBY]
    leads = _first_lead(line.log, before[::-1]), _first_lead(line.log, after)
    return all(lead is None or abs(lead - line.log.clock) <= WINDOW for lead in leads)


def _first_lead(log: WorkingLog, records: list[Record]) -> int | None:
    """Return by how many minutes the first paired line is ahead of its partner's."""
    for record in records:
        theirs = log.partner_time(record)
        if theirs and record.qso.minute:
            return record.qso.minute - theirs
    return None
