"""What a purge would erase, and what it leaves."""

from msgspec import Struct, field

from bot.desk.upkeep.purge.traces import Traces
from bot.spool.outbox import Outgoing
from bot.spool.submissions import Submission


class Plan(Struct, kw_only=True):
    stations: set[str] = set()  # empty when whole contests go; several if a call was mistyped
    contests: list[str] = []
    submissions: list[Submission] = []
    mails: set[int] = set()
    sent: list[Outgoing] = []
    events: list[int] = []
    traces: Traces = field(default_factory=Traces)  # blanked in the text that stays
    notes: list[str] = []  # for the administrator
    obstacles: list[str] = []  # nothing is erased while there is one

    def covers(self, station: str) -> bool:
        return not self.stations or station in self.stations
