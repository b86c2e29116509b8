"""What an order is checked against: its words, and the contest just before it."""

from collections.abc import Callable

from msgspec import Struct

from bot.desk.decisions.grammar import Objection
from bot.desk.desk import Desk
from bot.desk.files.examine import Candidates, Examined
from bot.desk.versions.contest_files import ContestFiles, State
from bot.radio.band import parse_band
from bot.radio.callsign import clean_call, is_call, is_listener, station_of
from bot.rules.results import Results, ScoredLog
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision

Attachments = Callable[[Candidates], list[Examined]]


class Context(Struct):
    desk: Desk
    files: ContestFiles
    results: Results
    attachments: Attachments  # examines the files that came with the orders
    taken: list[StoredDecision]  # so far, in this batch
    words: dict[str, str]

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

    def logs(self) -> list[ScoredLog]:
        station = self.station()
        own = [scored for scored in self.results.logs if scored.log.station == station]
        logs = [
            scored
            for scored in own
            if scored.log.band == parse_band(self.words.get("band", scored.log.band))
            and scored.log.part == int(self.words.get("part", scored.log.part))
        ]
        if not logs:
            raise Objection("no-such-log", call=self.call, logs=log_names(own) or ["aucun"])
        return logs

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


def log_names(logs: list[ScoredLog]) -> list[str]:
    return [f"{scored.log.band} partie {scored.log.part}" for scored in logs]
