"""What makes a QSO of a logbook a contest QSO, which the Challenge does not count (art. 3)."""

import re
from functools import cache

from bot.formats.logbook import Contact
from bot.grouping import grouped
from bot.radio.minutes import DAY
from bot.resources import CONFIG
from bot.rules.contests.calendar import Calendar
from bot.rules.contests.contest import Contest

# The Challenge itself, and the names under which N1MM keeps an everyday log.
_NO_CONTEST = re.compile(r".*CHALLENGE.*|DX|VHFDX|DXPEDITION")
_WEEKS_OF_A_QUARTER = 13


class ContestHours:
    """The hours of REF's contests around one quarter, whether or not this site runs them."""

    def __init__(self, quarter: Contest, calendar: Calendar) -> None:
        years = (quarter.year - 1, quarter.year)
        # The site's calendar comes last, as it may have moved a date.
        contests = {held.id: held for held in _shipped().years(years) + calendar.years(years)}
        self._by_band_and_day: dict[tuple[str | None, int], list[tuple[range, str]]] = {}
        for contest in contests.values():
            for part in contest.parts if contest.takes_logs else ():
                minutes = part.minutes
                for day in range(minutes.start // DAY, minutes.stop // DAY + 1):
                    for band in part.bands:
                        hours = self._by_band_and_day.setdefault((band, day), [])
                        hours.append((minutes, contest.name))

    def contest_during(self, contact: Contact) -> str:
        """Return the name of the contest that was running on the contact's band, or ""."""
        minute = contact.minute or 0
        for minutes, name in self._by_band_and_day.get((contact.band, minute // DAY), ()):
            if minute in minutes:
                return name
        return ""


def real_contest_ids(contacts: list[Contact]) -> set[str]:
    """Return the logbook's contest ids, less those under which it keeps everyday QSOs."""
    by_id = grouped((contact.contest_id, contact) for contact in contacts if contact.contest_id)
    return {
        name
        for name, listed in by_id.items()
        if not _NO_CONTEST.fullmatch(name) and not _runs_through_weeks(listed)
    }


def _runs_through_weeks(contacts: list[Contact]) -> bool:
    """Tell whether QSOs with no serial were made in three different weeks within three months.

    A yearly contest comes back too seldom for that, and a monthly one exchanges serials.
    """
    plain = [contact for contact in contacts if not contact.has_received_serial]
    if 2 * len(plain) <= len(contacts):
        return False
    # These weeks start on a Thursday, as 1970 did, so none cuts a weekend in two.
    weeks = sorted({contact.day // (7 * DAY) for contact in plain if contact.day})
    spans = (third - first for first, third in zip(weeks, weeks[2:], strict=False))
    return any(span <= _WEEKS_OF_A_QUARTER for span in spans)


@cache
def _shipped() -> Calendar:
    return Calendar(CONFIG / "contests-24h.toml", CONFIG / "contests-not-run.toml")
