"""Which contacts of a logbook count for a quarter, and why each of the others does not."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, get_args

from bot.formats.logbook import Contact
from bot.radio.band import BANDS_FROM_144
from bot.radio.callsign import is_listener
from bot.radio.minutes import DAY
from bot.rules.contest import Contest

Reason = Literal[
    "unreadable",
    "other-call",
    "repeater",
    "satellite",
    "internet",
    "contest",
    "contest-hours",
    "no-qso",
    "below-144",
    "other-quarter",
]
REASONS: tuple[Reason, ...] = get_args(Reason)

_BANDS = frozenset(BANDS_FROM_144)


class Selection:
    """For one quarter and one station. `station` is "" to take the QSOs made under any call."""

    def __init__(self, quarter: Contest, contests: Iterable[Contest], station: str) -> None:
        self._station = station
        self._is_listener = is_listener(station)
        self._period = quarter.parts[0].minutes
        self._contest_hours: dict[tuple[str, int], list[range]] = defaultdict(list)  # by band, day
        for part in (part for held in contests if held.kind == "ccd" for part in held.parts):
            minutes = part.minutes
            for day in range(minutes.start // DAY, minutes.stop // DAY + 1):
                for band in part.bands:
                    self._contest_hours[band, day].append(minutes)

    def why_left_out(self, contact: Contact) -> Reason | None:
        if not may_be_in(contact, self._period):
            return "other-quarter"
        band, minute = contact.band, contact.minute
        if band is not None and band not in _BANDS:
            return "below-144"
        if contact.is_damaged or not contact.station or band is None or minute is None:
            return "unreadable"
        if self._station and contact.own_station not in ("", self._station):
            return "other-call"
        if contact.relay:  # art. 2
            return contact.relay
        if contact.is_contest:  # art. 3
            return "contest"
        for hours in self._contest_hours.get((band, minute // DAY), ()):
            if minute in hours:
                return "contest-hours"
        is_only_heard = contact.is_heard and not self._is_listener
        if contact.is_unfinished or is_only_heard or contact.station == self._station:
            return "no-qso"
        return None


def may_be_in(contact: Contact, period: range) -> bool:
    """A bad record of another year is no concern of this quarter."""
    if contact.minute is not None:
        return contact.minute in period
    return contact.day is None or period.start - DAY < contact.day < period.stop
