"""Take the logs of one band and part through the passes of the cross-check."""

from collections import defaultdict

from bot.rules.crosscheck import pairing
from bot.rules.crosscheck.absent.heard import Heard
from bot.rules.crosscheck.absent.judge import AbsentStations
from bot.rules.crosscheck.faults import columns
from bot.rules.crosscheck.faults.clock import correct_clock
from bot.rules.crosscheck.faults.header_call import Sites, correct_calls, set_copies_aside
from bot.rules.crosscheck.faults.rejudge import rejudge
from bot.rules.crosscheck.faults.serials import correct_serials
from bot.rules.crosscheck.judge import judge_missing, judge_paired
from bot.rules.crosscheck.listeners import Transmissions
from bot.rules.crosscheck.shared_miscopies import flag_shared_miscopies
from bot.rules.crosscheck.working_log import QsoLine, WorkingLog


class BandCheck:
    """Takes the logs of one band and part through the passes of the cross-check."""

    def __init__(self, logs: list[WorkingLog], sites: Sites) -> None:
        self._sites = sites
        self._listeners = [log for log in logs if log.source.category == "swl"]
        self._senders = [log for log in logs if log.source.category != "swl"]
        self._logs = {log.station: log for log in self._senders}

    def pair(self) -> None:
        logs = self._logs
        pairing.pair_exact(logs)
        for log in self._senders + self._listeners:
            log.open_lines()
        set_copies_aside(logs)
        correct_calls(logs, self._sites)
        pairing.draft_pairs(logs)
        suspects = self._correct_logs()
        pairing.release_weak_pairs(logs)
        for log in suspects:
            correct_serials(log)
        pairing.pair_the_rest(logs)
        self._correct_logs()  # traced calls are new witnesses, which a short log needs
        for log in logs.values():
            correct_serials(log)
        loose = (line for log in self._senders if not log.superseded for line in log.loose())
        unanswered = [line for line in loose if line.qso.station not in logs]
        self.absent = AbsentStations(unanswered, logs, self._sites)

    def _correct_logs(self) -> list[WorkingLog]:
        """Correct clocks, locators and columns, and return the logs with few exact pairs."""
        # Long logs go first: their faults are the surest, and must not be laid on short ones.
        logs = sorted(self._logs.values(), key=lambda log: -len(log.records))
        for log in logs:
            correct_clock(log)
        suspects = [log for log in logs if log.exact < len(log.lines)]
        for log in suspects:
            columns.correct_locator(log, self._sites.get(log.station, set()))
            columns.correct_swap(log)
        for log in suspects:
            columns.correct_reports(log)
        return suspects

    def judge(self, heard: Heard) -> None:
        missing: dict[str, list[QsoLine]] = defaultdict(list)
        for log in self._senders:
            if log.superseded:
                continue
            rejudge(log)
            for line in log.lines:
                if line.mate:
                    judge_paired(line, line.mate)
                elif line.qso.station in self._logs and line.record.verdict == "claimed":
                    missing[line.qso.station].append(line)
        for station, claims in missing.items():
            log = self._logs[station]
            judge_missing([line for line in claims if not self.absent.trace_denied(line, log)], log)
        for log in self._logs.values():
            flag_shared_miscopies(log)
        self.absent.judge(self._judge_listeners(), heard)

    def _judge_listeners(self) -> list[QsoLine]:
        """Judge the listeners' logs, and return their lines that heard a station with no log."""
        transmissions = Transmissions(self._logs)
        unanswered = []
        for log in self._listeners:
            transmissions.attach(log)
            correct_clock(log)
            if log.clock:
                transmissions.attach(log)
            rejudge(log)
            sound = [line for line in log.lines if line.record.verdict == "claimed"]
            unanswered += [line for line in sound if not transmissions.judge(line)]
        return unanswered
