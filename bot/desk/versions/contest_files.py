"""One contest's submissions: which version stands, and who holds each station."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from bot.desk.files.examine import Content
from bot.desk.files.reread import reread
from bot.desk.versions.effects import Effects, Logs
from bot.desk.versions.entry_list import ContestEntry, EntryList
from bot.desk.versions.strangers import strangers_files, takeovers
from bot.formats.log import Log, LogKey
from bot.formats.problem import Problem
from bot.grouping import grouped
from bot.rules.contests.contest import Contest
from bot.rules.results import ScoredLog
from bot.spool.copies import Copy
from bot.spool.spool import Spool
from bot.spool.submissions import Slot, Submission

# A "corrected" log was replaced by the same log under another call or band.
State = Literal["accepted", "late", "held", "refused", "draft", "withdrawn", "corrected"]


class ContestFiles:
    def __init__(
        self, spool: Spool, contest: Contest, submissions: list[Submission], effects: Effects
    ) -> None:
        self._spool = spool
        self.contest = contest
        self.effects = effects
        self.corrected_by: dict[int, Submission] = {}
        self.copies: list[Copy] = []  # the corrections that were applied
        # By the id of a late log, the standing on-time log that it repeats under another call.
        self.late_copies: dict[int, Submission] = {}
        self.scored: list[ScoredLog] = []  # once cross-checked: the calls that logs rank under
        self.contents: dict[int, tuple[Content | None, list[Problem]]] = {}  # as read so far
        self._keep(submissions)
        self._hold_strangers_files()

    @cached_property
    def entry_list(self) -> EntryList:
        return EntryList(self, self.scored)

    def _keep(self, submissions: list[Submission]) -> None:
        self.submissions = submissions
        self._by_station = grouped((sent.station, sent) for sent in submissions)
        self._settle()

    def _hold_strangers_files(self) -> None:
        if strangers := strangers_files(self):
            held = (
                replace(sent, held=strangers[sent.id]) if sent.id in strangers else sent
                for sent in self.submissions
            )
            self._keep(list(held))

    def narrow_to(self, station: str) -> None:
        """Keep one station's files. The entries stay those of the whole contest."""
        entry_list = self.entry_list
        self._keep(self.of(station))
        self.entry_list = entry_list

    def apply_copies(self, copies: Iterable[Copy]) -> None:
        """Let each standing log replace those it repeats, and restore what those had displaced."""
        self.copies = list(copies)
        repeats = grouped((copy.later, copy.earlier) for copy in self.copies)
        rolled_back = set(self.effects.rolled_back)
        # A version that was rolled back stands again once the version preferred to it is gone.
        while revived := self._correct(repeats, rolled_back) & rolled_back & repeats.keys():
            rolled_back -= revived
        self._hold_strangers_files()
        self._settle()
        on_time = {sent.id: sent for sent in self.standing() if self.state_of(sent) == "accepted"}
        self.late_copies = {
            late.id: on_time[old]
            for late in self.in_state("late")
            if self._standing[late.slot].id not in on_time  # or it is a late version of that log
            for old in repeats.get(late.id, ())
            if old in on_time and on_time[old].band == late.band
        }

    def _correct(self, repeats: dict[int, list[int]], rolled_back: set[int]) -> set[int]:
        """Fill in `corrected_by`, and return the ids of the versions that stand."""
        self.corrected_by = {}
        filled: dict[Slot, int] = {}
        passed: set[int] = set()
        late = {sent.id for sent in self.submissions if self._is_late(sent)}
        for sent in self._by_precedence(rolled_back):
            passed.add(sent.id)
            if sent.id not in self.corrected_by and sent.slot not in filled:
                filled[sent.slot] = sent.id
                repeated = set(repeats.get(sent.id, ())) - passed
                # A late copy replaces nothing that came on time, even if that was refused since.
                if sent.id in late:
                    repeated &= late
                self.corrected_by |= dict.fromkeys(sorted(repeated), sent)
        return set(filled.values())

    def _by_precedence(self, rolled_back: set[int]) -> list[Submission]:
        """Return the versions in the order on time, late, rolled back, and newest first in each."""
        versions = self.in_state("accepted", "late")[::-1]
        versions.sort(key=lambda sent: (sent.id in rolled_back, self.state_of(sent) == "late"))
        return versions

    def _settle(self) -> None:
        in_order = self._by_precedence(self.effects.rolled_back)
        self._standing = {sent.slot: sent for sent in reversed(in_order)}
        self.__dict__.pop("entry_list", None)

    def of(self, station: str) -> list[Submission]:
        return self._by_station.get(station, [])

    def deadline_of(self, station: str) -> datetime:
        extensions = self.effects.extensions
        granted = (grant.until for grant in extensions if station in grant.stations)
        return max([self.contest.deadline, *granted])

    def state_of(self, sent: Submission) -> State:
        if not sent.can_count:
            return "draft" if sent.kind == "draft" else "refused"
        if sent.id in self.effects.turned_away:
            return "withdrawn"
        if sent.id in self.corrected_by:
            return "corrected"
        if sent.held and sent.id not in self.effects.let_in:
            return "withdrawn" if sent.held == "entered" else "held"
        return "late" if self._is_late(sent) else "accepted"

    def _is_late(self, sent: Submission) -> bool:
        # A comment earns no points, so it cannot be late.
        on_time = sent.arrived < self.deadline_of(sent.station) or sent.kind == "comment"
        return not (on_time or sent.id in self.effects.admitted)

    def in_state(self, *states: State) -> list[Submission]:
        return [sent for sent in self.submissions if self.state_of(sent) in states]

    def versions(self) -> dict[Slot, list[Submission]]:
        return grouped((sent.slot, sent) for sent in self.in_state("accepted", "late"))

    def standing(self) -> list[Submission]:
        return [self._standing[slot] for slot in self.versions()]

    def standing_in(self, slot: Slot) -> Submission | None:
        return self._standing.get(slot)

    def entries(self, station: str | None = None) -> list[Submission]:
        """Return the logs and reports that stand."""
        standing = (sent for sent in self.standing() if sent.kind != "comment")
        return [sent for sent in standing if station in (None, sent.station)]

    def is_ranked(self, sent: Submission) -> bool:
        """Say whether a log or report that stands earns points: a check log, for one, does not."""
        is_set_aside = any(self.covers(logs, sent) for logs, _ in self.effects.unranked)
        return self.state_of(sent) == "accepted" and not (sent.checklog or is_set_aside)

    def has_ranked(self, entry: ContestEntry | None) -> bool:
        """Say whether there is such an entry, and one of its logs or reports earns points."""
        return entry is not None and any(map(self.is_ranked, entry.standing))

    def covers(self, logs: Logs, sent: Submission) -> bool:
        """Say whether an order's `logs` include this log. An entry's name covers all its logs."""
        entry = self.entry_list.of_file(sent)
        names = {sent.station, entry.station} if logs.station in entry.calls else set()
        return any(logs.covers((name, sent.band, sent.part)) for name in names)

    def read(self, sent: Submission) -> tuple[Content | None, list[Problem]]:
        if sent.id not in self.contents:
            self.contents[sent.id] = reread(self._spool, self.contest, sent)
        return self.contents[sent.id]

    def log_of(self, sent: Submission | None) -> Log | None:
        content = self.read(sent)[0] if sent else None
        return content if isinstance(content, Log) else None

    def standing_log(self, key: LogKey) -> Log | None:
        return self.log_of(self._standing.get(("log", *key)))

    def data_of(self, log: Log) -> bytes:
        """Return the file of a log that stands. It is empty once purged."""
        sent = self._standing.get(("log", *log.key))
        return self._spool.submissions.file(sent.file).data if sent else b""

    def holder(self, station: str) -> str:
        """Return the station's holder: its first sender, unless the correcteur chose another."""
        return self._holder(station)[0]

    def first_sender(self, station: str) -> str:
        senders = self._senders(station)
        return senders[min(senders)] if senders else ""

    def address(self, station: str) -> str:
        """Return where a station's mail goes: its holder, or the last sender with its code."""
        holder, chosen_at = self._holder(station)
        senders = self._senders(station)
        last = max(senders.keys() - self.effects.rolled_back, default=0)
        return senders[last] if last > chosen_at else holder

    def addresses(self, station: str) -> set[str]:
        """Return the addresses that have written for the station by right, and its holder's.

        A number stands for a purged address, since who sent a log decides whose entry it joins.
        """
        erased = {str(sent.sender_number) for sent in self.counted(station)}
        return {self.holder(station), *self._senders(station).values(), *erased} - {"", "0"}

    def have_one_holder(self, first: str, second: str) -> bool:
        """Say whether two stations' files may be one person's. Entered files have no sender."""
        firsts, seconds = self.addresses(first), self.addresses(second)
        return not (firsts and seconds and firsts.isdisjoint(seconds))

    def strangers(self) -> set[str]:
        """Return the calls whose logs were kept out of an entry when a purge erased the senders."""
        return set(self._spool.fact(f"strangers {self.contest.id}").split())

    def counted(self, station: str) -> list[Submission]:
        """Return the versions of the station's logs or report that were taken, on time or late."""
        files = (sent for sent in self.of(station) if sent.kind != "comment")
        return [sent for sent in files if self.state_of(sent) in ("accepted", "late")]

    def _senders(self, station: str) -> dict[int, str]:
        return {sent.id: sent.sender for sent in self.counted(station) if sent.sender}

    def _holder(self, station: str) -> tuple[str, int]:
        holder = self.first_sender(station), 0
        for choice in self.effects.holders:
            if station in choice.stations:
                holder = choice.address, choice.last_submission
            for new in takeovers(self, choice, self.of(station)):
                if new.sender and new.kind != "comment":
                    holder = new.sender, choice.last_submission
        return holder
