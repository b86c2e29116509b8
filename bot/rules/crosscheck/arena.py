"""The logs of one band and part, taken through the passes of the cross-check."""

from collections import defaultdict

from bot.rules.contest import Contest
from bot.rules.crosscheck import columns, identity, pairing
from bot.rules.crosscheck.absent import Consensus, Heard
from bot.rules.crosscheck.clock import Clocks, correct_clock
from bot.rules.crosscheck.judge import judge_missing, judge_paired
from bot.rules.crosscheck.listeners import Airwaves
from bot.rules.crosscheck.reread import reread
from bot.rules.crosscheck.serials import correct_serials
from bot.rules.crosscheck.sheet import Line, Sheet
from bot.rules.crosscheck.suspicion import flag_shared_miscopies


class Arena:
    def __init__(self, sheets: list[Sheet], contest: Contest, sites: identity.Sites) -> None:
        self._contest, self._sites = contest, sites
        self._period = contest.part(sheets[0].log.part).minutes
        self._listeners = [sheet for sheet in sheets if sheet.log.category == "swl"]
        self._senders = [sheet for sheet in sheets if sheet.log.category != "swl"]
        self._sheets = {sheet.station: sheet for sheet in self._senders}
        self._clocks: Clocks = {}
        self.unanswered: list[Line] = []  # lines that name a station with no log

    def pair(self) -> None:
        sheets = self._sheets
        pairing.pair_exact(sheets)
        for sheet in self._senders + self._listeners:
            sheet.open_lines()
        identity.set_copies_aside(sheets)
        identity.correct_calls(sheets, self._sites)
        pairing.draft_pairs(sheets)
        suspects = self._correct_logs()
        pairing.release_weak_pairs(sheets)
        for sheet in suspects:
            correct_serials(sheet)
        pairing.pair_the_rest(sheets)
        self._correct_logs()  # traced calls are new witnesses, which a short log needs
        for sheet in sheets.values():
            correct_serials(sheet)
        self.unanswered = [
            line
            for sheet in self._senders
            for line in sheet.lines
            if line.mate is None and line.qso.station not in sheets and not sheet.superseded
        ]

    def _correct_logs(self) -> list[Sheet]:
        """Returns the logs that most partners may contradict.

        Long logs go first: their faults are the surest, and must not be laid on short ones.
        """
        sheets = sorted(self._sheets.values(), key=lambda sheet: -len(sheet.records))
        for sheet in sheets:
            correct_clock(sheet, self._clocks, self._period)
        suspects = [sheet for sheet in sheets if sheet.exact < len(sheet.lines)]
        for sheet in suspects:
            columns.correct_locator(sheet, self._sites.get(sheet.station, set()))
            columns.correct_swap(sheet)
        for sheet in suspects:
            columns.correct_reports(sheet)
        return suspects

    def judge(self, heard: Heard, entrants: set[str]) -> None:
        """`heard` and `entrants` cover the whole contest."""
        missing: dict[str, list[Line]] = defaultdict(list)
        for sheet in self._senders:
            if sheet.superseded:
                continue
            reread(sheet, self._contest, self._clocks)
            for line in sheet.lines:
                if line.mate:
                    judge_paired(line, line.mate, self._period, self._clocks)
                elif line.qso.station in self._sheets and line.record.verdict == "claimed":
                    missing[line.qso.station].append(line)
        for station, claims in missing.items():
            judge_missing(claims, self._sheets[station])
        for sheet in self._sheets.values():
            flag_shared_miscopies(sheet)
        consensus = Consensus(self.unanswered, self._sheets)
        nowhere: set[str] = set()
        for line in self.unanswered + self._judge_listeners():
            if line.record.verdict == "claimed":
                station = line.qso.station
                logs = heard.get(station, nowhere)
                attested = len(logs) > (line.sheet.station in logs) or station in entrants
                consensus.judge(line, attested, self._sites.get(station, nowhere))

    def _judge_listeners(self) -> list[Line]:
        """Returns the lines that heard a station with no log."""
        airwaves = Airwaves(self._sheets)
        unanswered = []
        for sheet in self._listeners:
            airwaves.attach(sheet)
            correct_clock(sheet, self._clocks, self._period)
            if sheet.clock:
                airwaves.attach(sheet)
            reread(sheet, self._contest, self._clocks)
            sound = [line for line in sheet.lines if line.record.verdict == "claimed"]
            unanswered += [line for line in sound if not airwaves.judge(line)]
        return unanswered
