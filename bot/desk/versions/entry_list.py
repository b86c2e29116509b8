"""A contest's entries: the one place that says which files, calls and rulings are one station's."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from msgspec import Struct

from bot.formats.log import LogKey
from bot.radio.callsign import station_of
from bot.rules.logs.repeats import repeated_lines
from bot.rules.results import ScoredLog
from bot.spool.submissions import Submission

if TYPE_CHECKING:
    from bot.desk.versions.contest_files import ContestFiles


class ContestEntry(Struct, eq=False):
    """One station in one contest."""

    station: str  # the name that it is ranked under
    calls: list[str] = []  # the names that it answers to, without prefix or suffix
    files: list[Submission] = []  # all that was filed for it, whatever became of each
    standing: list[Submission] = []  # its logs, or its report, as the results have them
    address: str = ""  # where its mail goes


class EntryList:
    """The entries, worked out from the files and from the calls that their logs are ranked under.

    Only the cross-check finds a mistyped header call. Without `scored`, as for a receipt, each log
    is taken to be ranked under the call that it was sent under.
    """

    def __init__(self, files: "ContestFiles", scored: Iterable[ScoredLog] = ()) -> None:
        self._files = files
        self._entries: dict[str, ContestEntry] = {}
        self._by_call: dict[str, ContestEntry] = {}
        self._by_file: dict[int, ContestEntry] = {}
        self._by_log: dict[LogKey, ContestEntry] = {}
        self._place_standing(_ranked_names(files, list(scored)))
        self._place_other_files()
        for call, entry in self._by_call.items():
            entry.calls.append(call)
        for sent in files.submissions:
            self._by_file[sent.id].files.append(sent)
        for entry in self:
            names = [entry.station, *(sent.station for sent in entry.standing)]
            # A log that the correcteur entered has no sender, but the log that it replaced has.
            replaced = (
                sent.sender for sent in reversed(entry.files) if sent.id in files.corrected_by
            )
            entry.address = next(filter(None, chain(map(files.address, names), replaced)), "")

    def __iter__(self) -> Iterator[ContestEntry]:
        return iter(self._entries.values())

    def find(self, call: str) -> ContestEntry | None:
        """Return the entry ranked under this call, or else one that sent a log under it."""
        return self._by_call.get(station_of(call))

    def of_file(self, sent: Submission) -> ContestEntry:
        return self._by_file[sent.id]

    def of_log(self, key: LogKey) -> ContestEntry | None:
        """Return the entry of the log that stands for this station, band and part."""
        return self._by_log.get(key)

    def ruled_on(self, station: str, submissions: Iterable[int]) -> ContestEntry | None:
        """Return the entry that a ruling is on now: it follows the files that it was made on."""
        entries = {self._by_file[number] for number in submissions if number in self._by_file}
        return entries.pop() if len(entries) == 1 else self.find(station)

    def _named(self, station: str) -> ContestEntry:
        entry = self._entries.setdefault(station, ContestEntry(station))
        self._by_call.setdefault(station, entry)
        return entry

    def _place_standing(self, ranked_names: dict[LogKey, str]) -> None:
        for sent in self._files.entries():
            if sent.id not in self._files.late_copies:
                entry = self._named(ranked_names.get(sent.key, sent.station))
                entry.standing.append(sent)
                self._by_log[sent.key] = entry
        for (station, _, _), entry in self._by_log.items():
            self._by_call.setdefault(station, entry)

    def _place_other_files(self) -> None:
        """Put each file with the log that it is a version or a copy of, or else with its call."""
        files = self._files
        by_id = {sent.id: sent for sent in files.submissions}
        same_log = files.corrected_by | files.late_copies
        for copy in files.copies:
            later = by_id[copy.later]
            if files.state_of(later) == "withdrawn" and later.key not in self._by_log:
                same_log.setdefault(copy.later, by_id[copy.earlier])
        for sent in files.submissions:
            log = same_log.get(sent.id, sent)
            entry = self._by_log.get(same_log.get(log.id, log).key)
            if entry and (sent.id in same_log or not self._is_another_entrys(sent, entry)):
                self._by_file[sent.id] = entry
                if sent.id in files.late_copies:
                    self._by_call.setdefault(sent.station, entry)
        # A station whose only log is held keeps its call, even if another log bore it in error.
        for sent in files.submissions:
            if sent.id not in self._by_file and sent.can_count:
                self._by_file[sent.id] = self.find(sent.station) or self._named(sent.station)
        for number, entry in self._by_file.items():
            self._by_call.setdefault(by_id[number].station, entry)
        for sent in files.submissions:
            if sent.id not in self._by_file:
                self._by_file[sent.id] = self.find(sent.station) or self._named(sent.station)

    def _is_another_entrys(self, version: Submission, entry: ContestEntry) -> bool:
        """Say whether `entry` replaced another entrant's log, by a slip in its header call."""
        if self._entries.get(version.station, entry) is entry:
            return False
        old, new = self._files.log_of(version), self._files.standing_log(version.key)
        return bool(old and new and old is not new and not repeated_lines(new, old))


def _ranked_names(files: "ContestFiles", scored: list[ScoredLog]) -> dict[LogKey, str]:
    """Return the station that each log is ranked under. Its sender's spare copy goes with it."""
    names = {ranked.log.key: ranked.entry or ranked.station for ranked in scored}
    for copy in (ranked.log for ranked in scored if is_spare_copy(ranked) and not ranked.entry):
        for original in scored:
            log = original.log
            is_rival = log.key[1:] == copy.key[1:] and not is_spare_copy(original)
            is_same_sender = is_rival and files.have_one_holder(log.station, copy.station)
            if is_same_sender and repeated_lines(log, copy):
                names[copy.key] = original.station
    return names


def is_spare_copy(scored: ScoredLog) -> bool:
    """Say whether the cross-check set a log aside as a copy, even one that is also late."""
    return any(correction.code == "corrected-superseded" for correction in scored.corrections)
