"""The verdict on a line whose partner sent no log."""

from bot.formats.problem import Phrase
from bot.rules.alone import missing_fields
from bot.rules.crosscheck.absent.heard import Heard
from bot.rules.crosscheck.absent.miscopied_calls import CommonStations
from bot.rules.crosscheck.absent.rebuilt_log import RebuiltLog, RebuiltLogs, rebuild_logs
from bot.rules.crosscheck.absent.serials import doubt_serials
from bot.rules.crosscheck.faults.clock import Clocks
from bot.rules.crosscheck.faults.header_call import Sites
from bot.rules.crosscheck.working_log import QUORUM, Line, WorkingLog


class AbsentStations:
    """Those of one band and part."""

    def __init__(
        self, unanswered: list[Line], logs: dict[str, WorkingLog], heard: Heard, sites: Sites
    ) -> None:
        self._rebuilt: RebuiltLogs = rebuild_logs(unanswered)
        self._common = CommonStations(self._rebuilt, logs)
        self._heard, self._sites = heard, sites

    def judge(self, lines: list[Line], clocks: Clocks) -> None:
        for line in lines:
            if line.record.verdict == "claimed":
                self._judge(line)
            elif line.record.verdict == "incomplete" and _lacks_only_a_call(line):
                self.trace(line)
        for rebuilt in self._rebuilt.values():
            doubt_serials(rebuilt, clocks)

    def trace(self, line: Line) -> bool:
        """Whether the line proves to be with an absent station that it does not name."""
        return not self._heard.there(line) and self._common.trace(line)

    def _judge(self, line: Line) -> None:
        qso, record = line.qso, line.record
        seen_there = self._heard.there(line)
        if not seen_there and self._common.trace(line):
            return
        attested = seen_there or self._heard.anywhere(line)
        record.verdict = "unconfirmed" if attested else "unique"
        rebuilt = self._rebuilt.get(qso.station)
        own_logs = self._sites.get(qso.station, ())  # its locators on the part's other bands
        if rebuilt and qso.locator != rebuilt.locator and qso.locator not in own_logs:
            _judge_locator(line, rebuilt)
        if not record.counts or record.doubt:
            return
        if not seen_there:
            record.doubt = self._common.suspect(line, unique=not attested)
        if own_logs and qso.locator not in own_logs and not record.doubt:
            backed = rebuilt and rebuilt.locator == qso.locator and rebuilt.agreeing > 1
            values = {"call": qso.call, "logged": qso.locator, "locator": min(own_logs)}
            record.doubt = None if backed else Phrase("doubt-locator-elsewhere", values)


def _lacks_only_a_call(line: Line) -> bool:
    return bool(line.qso.call) and missing_fields(line.qso, line.log.source) == ["call"]


def _judge_locator(line: Line, rebuilt: RebuiltLog) -> None:
    qso, record, votes, count = line.qso, line.record, rebuilt.votes, rebuilt.agreeing
    others = count - (votes.get(line.log) == rebuilt.locator)
    total = len(votes) + (line.log not in votes)
    values = {"call": qso.call, "logged": qso.locator, "locator": rebuilt.locator, "count": others}
    if others >= QUORUM and 4 * count >= 3 * total:
        record.verdict, record.doubt = "wrong-locator", None
        record.reason = Phrase("why-wrong-locator-consensus", values | {"total": total})
    elif others > 1 and 2 * count > total:
        record.doubt = Phrase("doubt-locator", values)
