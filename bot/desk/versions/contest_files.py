"""One contest's submissions: which version stands, and who holds each station."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from bot.desk.files.examine import Content
from bot.desk.files.reread import reread
from bot.desk.versions.effects import Effects
from bot.formats.log import Log, LogKey
from bot.formats.problem import Problem
from bot.rules.contest import Contest
from bot.spool.copies import Copy
from bot.spool.spool import Spool
from bot.spool.submissions import Slot, Submission

# "corrected" is replaced by the same log under another call or band.
State = Literal["accepted", "late", "held", "refused", "withdrawn", "corrected"]


class ContestFiles:
    def __init__(
        self, spool: Spool, contest: Contest, submissions: list[Submission], effects: Effects
    ) -> None:
        self._spool = spool
        self.contest = contest
        self.effects = effects
        self.corrected_by: dict[int, Submission] = {}
        self.copies: list[Copy] = []  # those applied
        self.late_copies: set[int] = set()  # of an on-time log that stands, under another call
        self.contents: dict[int, tuple[Content | None, list[Problem]]] = {}  # as read so far
        self._keep(submissions)

    def _keep(self, submissions: list[Submission]) -> None:
        self.submissions = submissions
        self._by_station: dict[str, list[Submission]] = defaultdict(list)
        for submission in submissions:
            self._by_station[submission.station].append(submission)
        self._settle()

    def narrow_to(self, station: str) -> None:
        self._keep(self.of(station))

    def apply_copies(self, copies: Iterable[Copy]) -> None:
        """A log that stands replaces those that it repeats, and what those displaced is back."""
        self.copies, repeats = list(copies), defaultdict(list)
        for copy in self.copies:
            repeats[copy.later].append(copy.earlier)
        self.corrected_by = {}
        filled: set[Slot] = set()
        passed: set[int] = set()
        for sent in self._by_precedence():
            passed.add(sent.id)
            if sent.id not in self.corrected_by and sent.slot not in filled:
                filled.add(sent.slot)
                self.corrected_by |= {old: sent for old in repeats[sent.id] if old not in passed}
        self._settle()
        on_time = {sent.id: sent for sent in self.standing() if self.state_of(sent) == "accepted"}
        self.late_copies = {
            late.id
            for late in self.in_state("late")
            if any(old in on_time and on_time[old].band == late.band for old in repeats[late.id])
        }

    def _by_precedence(self) -> list[Submission]:
        """The last on-time version comes first, else the last late one."""

        def precedence(sent: Submission) -> tuple[bool, bool]:
            return sent.id in self.effects.rolled_back, self.state_of(sent) == "late"

        latest_first = reversed(self.in_state("accepted", "late"))
        return sorted(latest_first, key=precedence)

    def _settle(self) -> None:
        self._standing = {sent.slot: sent for sent in reversed(self._by_precedence())}

    def of(self, station: str) -> list[Submission]:
        return self._by_station.get(station, [])

    def deadline_of(self, station: str) -> datetime:
        extensions = self.effects.extensions
        granted = (grant.until for grant in extensions if grant.awaited.station == station)
        return max([self.contest.deadline, *granted])

    def state_of(self, sent: Submission) -> State:
        if sent.kind == "refused":
            return "refused"
        if sent.id in self.effects.turned_away:
            return "withdrawn"
        if sent.id in self.corrected_by:
            return "corrected"
        if sent.held and sent.id not in self.effects.let_in:
            return "withdrawn" if sent.held == "entered" else "held"
        # A comment earns no points, so it cannot be late.
        on_time = sent.arrived < self.deadline_of(sent.station) or sent.kind == "comment"
        return "accepted" if on_time or sent.id in self.effects.admitted else "late"

    def in_state(self, *states: State) -> list[Submission]:
        return [sent for sent in self.submissions if self.state_of(sent) in states]

    def versions(self) -> dict[Slot, list[Submission]]:
        versions = defaultdict(list)
        for sent in self.in_state("accepted", "late"):
            versions[sent.slot].append(sent)
        return versions

    def standing(self) -> list[Submission]:
        return [self._standing[slot] for slot in self.versions()]

    def standing_in(self, slot: Slot) -> Submission | None:
        return self._standing.get(slot)

    def entries(self, station: str | None = None) -> list[Submission]:
        """The logs and reports that stand."""
        standing = (sent for sent in self.standing() if sent.kind != "comment")
        return [sent for sent in standing if station in (None, sent.station)]

    def read(self, sent: Submission) -> tuple[Content | None, list[Problem]]:
        if sent.id not in self.contents:
            self.contents[sent.id] = reread(self._spool, self.contest, sent)
        return self.contents[sent.id]

    def log_of(self, sent: Submission | None) -> Log | None:
        content = self.read(sent)[0] if sent else None
        return content if isinstance(content, Log) else None

    def standing_log(self, key: LogKey) -> Log | None:
        return self.log_of(self._standing.get(("log", *key)))

    def holder(self, station: str) -> str:
        """Whose private code it is: the first sender, unless the correcteur chose another."""
        return self._holder(station)[0]

    def first_sender(self, station: str) -> str:
        senders = self._senders(station)
        return senders[min(senders)] if senders else ""

    def address(self, station: str) -> str:
        """Where its mail goes: the holder, or the last address to write with the private code."""
        holder, chosen_at = self._holder(station)
        later = {
            number: sender
            for number, sender in self._senders(station).items()
            if number > chosen_at and number not in self.effects.rolled_back
        }
        return later[max(later)] if later else holder

    def _senders(self, station: str) -> dict[int, str]:
        return {
            sent.id: sent.sender
            for sent in self.of(station)
            if sent.sender
            and sent.kind != "comment"
            and self.state_of(sent) in ("accepted", "late")
        }

    def _holder(self, station: str) -> tuple[str, int]:
        senders = self._senders(station)
        holder = self.first_sender(station), 0
        for choice in self.effects.holders:
            if choice.station == station:
                holder = choice.address, choice.last_submission
            elif chosen := [senders[number] for number in choice.submissions if number in senders]:
                holder = chosen[0], choice.last_submission
        return holder
