"""Judge a line whose partner sent no log."""

from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.rules.crosscheck.absent.heard import Heard
from bot.rules.crosscheck.absent.miscopied_calls import CommonStations
from bot.rules.crosscheck.absent.rebuilt_log import RebuiltLog
from bot.rules.crosscheck.absent.serials import doubt_serials
from bot.rules.crosscheck.faults.clock import Clocks
from bot.rules.crosscheck.faults.header_call import Sites
from bot.rules.crosscheck.judge import lacks_only_a_call
from bot.rules.crosscheck.working_log import QUORUM, QsoLine, WorkingLog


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

    def judge(self, listeners_lines: list[QsoLine], heard: Heard, clocks: Clocks) -> None:
        for line in self.lines + listeners_lines:
            if line.record.verdict == "claimed":
                self._judge(line, heard)
            elif lacks_only_a_call(line) and not heard.there(line):
                self._common.trace(line)
        for rebuilt in self._rebuilt.values():
            doubt_serials(rebuilt, clocks)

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
        record.verdict, record.doubt = "wrong-locator", None
        record.reason = Phrase("why-wrong-locator-consensus", values | {"total": total})
    elif others > 1 and 2 * count > total:
        record.doubt = Phrase("doubt-locator", values)
