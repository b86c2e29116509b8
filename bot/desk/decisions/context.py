"""What an order is checked against: its words, and the contest just before it."""

from collections.abc import Callable

from msgspec import Struct

from bot.desk.decisions.grammar import Objection
from bot.desk.desk import Desk
from bot.desk.files.examine import Candidates, Examined
from bot.desk.versions.contest_files import ContestFiles, State
from bot.desk.versions.effects import Logs
from bot.formats.log import Log
from bot.radio.band import parse_band
from bot.radio.callsign import clean_call, is_call, is_listener, station_of
from bot.rules.results import Results, ScoredLog
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision

Attachments = Callable[[Candidates], list[Examined]]


class Context(Struct, kw_only=True):
    desk: Desk
    words: dict[str, str]
    reason: str
    files: ContestFiles
    files_in_digest: Callable[[], ContestFiles]  # the correcteur's line numbers come from these
    results: Results  # before the batch: computing them again for each order would take too long
    taken: list[StoredDecision]  # so far, in this batch
    attachments: Attachments  # examines the files that came with the orders
    sealed: bool  # no answer may show a QSO yet (Common §7.D)

    @property
    def call(self) -> str:
        call = clean_call(self.words["call"])
        if not (is_call(call) or is_listener(call)):
            raise Objection("not-a-call", call=call)
        return call

    def station(self) -> str:
        """As its files name it: the ranking may show a mistyped header call corrected."""
        station = station_of(self.call)
        if any(sent.kind != "refused" for sent in self.files.of(station)):
            return station
        for scored in self.results.logs:
            if scored.station == station:
                return scored.log.station
        raise Objection("no-such-station", call=self.call)

    def named(self, station: str) -> Logs:
        """With the band and the part that the order names, if any."""
        band = self.words.get("band", "")
        return Logs(station, band and (parse_band(band) or band), int(self.words.get("part", 0)))

    def logs(self) -> list[Log]:
        named = self.named(self.station())
        own = list(filter(None, map(self.files.log_of, self.files.entries(named.station))))
        if logs := [log for log in own if named.covers(log.key)]:
            return logs
        raise Objection("no-such-log", call=self.call, logs=log_names(own) or ["aucun"])

    def judged(self, log: Log) -> ScoredLog | None:
        """None if its verdicts may not be shown, or if the batch may have changed them."""
        if self.sealed or self.taken:
            return None
        return next((scored for scored in self.results.logs if scored.log.key == log.key), None)

    def submissions(self, *states: State, otherwise: str) -> list[Submission]:
        if receipt := self.words.get("receipt"):
            named = [sent for sent in self.files.submissions if sent.receipt == int(receipt)]
            if not named:
                raise Objection("no-such-receipt", receipt=receipt)
        else:
            named = self.files.of(self.station())
        if fitting := [sent for sent in named if self.files.state_of(sent) in states]:
            return fitting
        raise Objection(otherwise)


def log_names(logs: list[Log]) -> list[str]:
    return [f"{log.band} partie {log.part}" for log in logs]
