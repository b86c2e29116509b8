"""What an order is checked against: its words, and the contest just before it."""

from collections.abc import Callable

from msgspec import Struct

from bot.desk.decisions.grammar import Objection
from bot.desk.desk import Desk
from bot.desk.files.examine import Candidates, Examined
from bot.desk.versions.contest_files import ContestFiles, State
from bot.desk.versions.effects import Logs
from bot.desk.versions.entry_list import ContestEntry, is_spare_copy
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
    # The correcteur's line numbers come from the digest.
    files_in_digest: Callable[[], ContestFiles]
    results: Results  # as before the batch: computing them for each order would take too long
    taken: list[StoredDecision]  # so far, in this batch
    attachments: Attachments  # examines the files that came with the orders
    sealed: bool  # no answer may show a QSO yet (Common §7.D)

    @property
    def call(self) -> str:
        call = clean_call(self.words["call"])
        if not (is_call(call) or is_listener(call)):
            raise Objection("not-a-call", call=call)
        return call

    def check_reason_has_no_key(self) -> None:
        """Raise an Objection if the words that an entrant is to read hold a correcteur's key."""
        typed = "".join(self.reason.upper().split())
        if any(self.desk.keys.token(contest) in typed for contest in self.desk.contests()):
            raise Objection("key-in-text")

    def entry(self) -> ContestEntry:
        """Return the entry that answers to the call in the order."""
        entry = self.files.entry_list.find(self.call)
        if not entry or not any(sent.can_count for sent in entry.files):
            raise Objection("no-such-station", call=self.call)
        return entry

    def other_calls(self) -> list[str]:
        """Return the other calls of the entry that the order names, if it has sent anything."""
        entry = self.files.entry_list.find(self.call)
        return [call for call in entry.calls if call != station_of(self.call)] if entry else []

    def logs_call(self) -> str:
        """Return the call that names the logs meant: a mistyped call names only those it heads."""
        entry, station = self.entry(), station_of(self.call)
        is_of_a_log = any(sent.station == station for sent in entry.standing)
        return station if is_of_a_log else entry.station

    def named(self, station: str) -> Logs:
        """Return the station's logs for the band and the part that the order names, if any."""
        band = self.words.get("band", "")
        return Logs(station, band and (parse_band(band) or band), int(self.words.get("part", 0)))

    def logs(self) -> list[Log]:
        """Return the standing logs that the order names, or raise an Objection if there is none."""
        files, standing, named = self.files, self.entry().standing, self.named(self.logs_call())
        # Of two logs for one band, one is a copy that the results leave out or set aside.
        judged = {scored.log.key for scored in self.results.logs if not is_spare_copy(scored)}
        in_order = sorted(standing, key=lambda sent: sent.key in judged)
        if meant := {sent.key[1:]: sent for sent in in_order if files.covers(named, sent)}:
            return list(filter(None, map(files.log_of, meant.values())))
        logs = filter(None, map(files.log_of, standing))
        names = [f"{log.band} partie {log.part}" for log in logs]
        raise Objection("no-such-log", call=self.call, logs=names or ["aucun"])

    def judged(self, log: Log) -> ScoredLog | None:
        """Return the log's verdicts, or None if they are sealed or the batch may change them."""
        if self.sealed or self.taken:
            return None
        return next((scored for scored in self.results.logs if scored.log.key == log.key), None)

    def submissions(self, *states: State, otherwise: str) -> list[Submission]:
        """Return the named receipt's or station's files in these states, or object `otherwise`."""
        if receipt := self.words.get("receipt"):
            named = [sent for sent in self.files.submissions if sent.receipt == int(receipt)]
            if not named:
                raise Objection("no-such-receipt", receipt=receipt)
        else:
            named = self.entry().files
        if fitting := [sent for sent in named if self.files.state_of(sent) in states]:
            return fitting
        raise Objection(otherwise)
