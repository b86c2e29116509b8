"""One contest's submissions: which version stands, and who holds each station."""

from collections import defaultdict
from datetime import datetime
from typing import Literal

from bot.desk.versions.effects import Effects
from bot.rules.contest import Contest
from bot.spool.submissions import Submission

State = Literal["accepted", "late", "held", "refused", "withdrawn"]


class ContestFiles:
    def __init__(self, contest: Contest, submissions: list[Submission], effects: Effects) -> None:
        self.contest = contest
        self.submissions = submissions
        self.effects = effects
        self._by_station: dict[str, list[Submission]] = defaultdict(list)
        for submission in submissions:
            self._by_station[submission.station].append(submission)

    def of(self, station: str) -> list[Submission]:
        return self._by_station.get(station, [])

    def deadline_of(self, station: str) -> datetime:
        if extension := self.effects.extensions.get(station):
            return max(extension.until, self.contest.deadline)
        return self.contest.deadline

    def state_of(self, sent: Submission) -> State:
        if sent.kind == "refused":
            return "refused"
        if sent.id in self.effects.turned_away:
            return "withdrawn"
        if sent.held and sent.id not in self.effects.let_in:
            return "withdrawn" if sent.held == "entered" else "held"
        # A comment earns no points, so it cannot be late.
        on_time = sent.arrived < self.deadline_of(sent.station) or sent.kind == "comment"
        return "accepted" if on_time or sent.id in self.effects.admitted else "late"

    def in_state(self, *states: State) -> list[Submission]:
        return [sent for sent in self.submissions if self.state_of(sent) in states]

    def versions(self) -> dict[tuple[str, str, str, int], list[Submission]]:
        versions = defaultdict(list)
        for sent in self.in_state("accepted", "late"):
            versions[sent.slot].append(sent)
        return versions

    def standing(self) -> list[Submission]:
        """For each slot the last on-time version, else the last late one."""

        def precedence(sent: Submission) -> tuple[bool, bool]:
            return sent.id not in self.effects.rolled_back, self.state_of(sent) == "accepted"

        return [max(reversed(versions), key=precedence) for versions in self.versions().values()]

    def entries(self) -> list[Submission]:
        """The logs and reports that stand."""
        return [sent for sent in self.standing() if sent.kind != "comment"]

    def holder(self, station: str) -> str:
        """The address on record: the first sender, unless the correcteur chose another."""
        senders = {
            sent.id: sent.sender
            for sent in self.of(station)
            if sent.sender
            and sent.kind != "comment"
            and self.state_of(sent) in ("accepted", "late")
        }
        holder = senders[min(senders)] if senders else ""
        for named, choice in self.effects.holders:
            if not isinstance(choice, str):
                holder = next((senders[number] for number in choice if number in senders), holder)
            elif named == station:
                holder = choice
        return holder

    def closing_time(self) -> datetime:
        """Final scoring waits for each extended station's log, or for its date (Common §7.B)."""
        awaited = [
            self.deadline_of(station)
            for station, extension in self.effects.extensions.items()
            if not any(
                sent.kind != "comment"
                and self.state_of(sent) == "accepted"
                and (sent.id > extension.last_submission or sent.arrived >= self.contest.deadline)
                for sent in self.of(station)
            )
        ]
        return max(awaited, default=self.contest.deadline)
