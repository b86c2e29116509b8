"""One contest's submissions and decisions: which version stands, and who holds each station."""

from collections import defaultdict
from datetime import datetime
from typing import Literal

from bot.desk.desk import Desk
from bot.rules.contest import Contest
from bot.spool.submissions import Submission
from bot.spool.trail import Decision, Mark

State = Literal["accepted", "late", "held", "refused", "withdrawn"]


class ContestFiles:
    """As of `mark`, or now. Limited to one `station`, its cost does not grow with the contest."""

    def __init__(
        self, desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
    ) -> None:
        self.contest = contest
        self.submissions = [
            one
            for one in desk.spool.submissions.of(contest.id, station)
            if not mark or one.id <= mark.last_submission
        ]
        self.decisions = desk.spool.trail.in_force(contest.id, mark)
        self.extensions: dict[str, Decision] = {}
        self._let_in: set[int] = set()
        self._turned_away: set[int] = set()
        self._admitted: set[int] = set()
        self._rolled_back: set[int] = set()
        for decision in self.decisions:
            self._apply(decision)
        self._by_station: dict[str, list[Submission]] = defaultdict(list)
        for one in self.submissions:
            self._by_station[one.station].append(one)

    def _apply(self, decision: Decision) -> None:
        match decision.kind:
            case "extend":
                self.extensions[decision.station] = decision
            case "accept" | "enter":
                self._let_in |= set(decision["submissions"])
                self._turned_away -= set(decision["submissions"])
            case "refuse":
                self._turned_away |= set(decision["submissions"])
            case "admit":
                self._admitted |= set(decision["submissions"])
            case "revert":
                self._rolled_back -= set(decision["submissions"])
                self._rolled_back |= set(decision["later"])

    def of(self, station: str) -> list[Submission]:
        return self._by_station.get(station, [])

    def deadline_of(self, station: str) -> datetime:
        extension = self.extensions.get(station)
        extended = (
            datetime.fromisoformat(extension["until"]) if extension else self.contest.deadline
        )
        return max(extended, self.contest.deadline)

    def state_of(self, one: Submission) -> State:
        if one.kind == "refused":
            return "refused"
        if one.id in self._turned_away:
            return "withdrawn"
        if one.held and one.id not in self._let_in:
            return "withdrawn" if one.held == "entered" else "held"
        # A comment earns no points, so it cannot be late.
        on_time = one.arrived < self.deadline_of(one.station) or one.kind == "comment"
        return "accepted" if on_time or one.id in self._admitted else "late"

    def in_state(self, *states: State) -> list[Submission]:
        return [one for one in self.submissions if self.state_of(one) in states]

    def versions(self) -> dict[tuple[str, str, str, int], list[Submission]]:
        versions = defaultdict(list)
        for one in self.in_state("accepted", "late"):
            versions[one.slot].append(one)
        return versions

    def standing(self) -> list[Submission]:
        """For each slot the last on-time version, else the last late one."""
        return [
            max(
                reversed(versions),
                key=lambda one: (one.id not in self._rolled_back, self.state_of(one) == "accepted"),
            )
            for versions in self.versions().values()
        ]

    def entries(self) -> list[Submission]:
        """The logs and reports that stand."""
        return [one for one in self.standing() if one.kind != "comment"]

    def holder(self, station: str) -> str:
        """The address on record: the first sender, unless the correcteur chose another."""
        senders = {
            one.id: one.sender
            for one in self.of(station)
            if one.sender and one.kind != "comment" and self.state_of(one) in ("accepted", "late")
        }
        holder = senders[min(senders)] if senders else ""
        for decision in self.decisions:
            if decision.kind == "address" and decision.station == station:
                holder = decision["address"]
            elif decision.kind == "accept":
                holder = next((senders[n] for n in decision["submissions"] if n in senders), holder)
        return holder

    def closing_time(self) -> datetime:
        """Final scoring waits for each extended station's log, or for its date (Common §7.B)."""
        awaited = [
            self.deadline_of(station)
            for station, extension in self.extensions.items()
            if not any(
                one.kind != "comment"
                and self.state_of(one) == "accepted"
                and (one.id > extension.last_submission or one.arrived >= self.contest.deadline)
                for one in self.of(station)
            )
        ]
        return max(awaited, default=self.contest.deadline)
