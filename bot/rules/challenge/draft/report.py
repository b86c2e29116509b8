"""The draft of one quarter: whose it is, its report, and what it leaves out."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from datetime import date

from msgspec import Struct

from bot.formats.logbook import Contact
from bot.formats.report import BandLine, Report
from bot.radio.band import band_order
from bot.radio.callsign import is_in_france, station_of
from bot.radio.coefficient import band_points, coefficient_of
from bot.radio.department import department_of_locator
from bot.radio.minutes import to_minute
from bot.rules.challenge.draft.contests import ContestHours, real_contest_ids
from bot.rules.challenge.draft.selection import REASONS, Caveat, Reason, Selection, may_be_in
from bot.rules.contests.calendar import Calendar
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import start_of_day

_MIDDLE_OF_FRANCE = "JN16"


class BandCount(Struct):
    line: BandLine
    qsos: int
    departments: list[str]
    squares: list[str]
    inferred: dict[str, Contact]  # the departments that only a locator gives, each with one QSO
    no_department: list[str]  # French stations for which no QSO gives a department
    no_square: list[str]


class Draft(Struct, kw_only=True):
    quarter: Contest
    report: Report  # its call and department are "" if nothing gives them
    bands: list[BandCount]
    left_out: dict[Reason, list[Contact]]
    caveats: dict[Caveat, list[Contact]]
    selection: Selection
    logged_call: str = ""  # the logbook's, if the report was asked for under another
    home_locator: str = ""  # if the report's department is inferred from it
    home_departments: list[str] = []  # if the station worked from several

    @property
    def qsos(self) -> int:
        return sum(band.qsos for band in self.bands)

    @property
    def main_reason(self) -> Reason:
        """Return the rule that left out most of the quarter's QSOs from 144 MHz up, if any."""
        ranks = {"other-quarter": 0, "below-144": 1}
        return max(self.left_out, key=lambda why: (ranks.get(why, 2), len(self.left_out[why])))


def draft_report(
    contacts: list[Contact],
    quarter: Contest,
    calendar: Calendar,
    call: str = "",
    department: str = "",
) -> Draft:
    """Draft a quarter's report. `call` and `department` override those of the logbook."""
    contest_ids = real_contest_ids(contacts)
    calls_used = _calls_used(contacts, quarter, contest_ids)
    stations = set(map(station_of, calls_used))
    call = call or next(iter(calls_used), "")
    station = station_of(call)
    # A logbook with several stations gives only this station's QSOs. A logbook with one other
    # station is the same operator's, under another call.
    is_renamed = len(stations) == 1 and station not in stations
    selection = Selection(
        quarter.parts[0].minutes,
        stations.pop() if is_renamed else station,
        _home_square(contacts, call, department),
        ContestHours(quarter, calendar),
        contest_ids,
    )
    by_band: dict[str, list[Contact]] = defaultdict(list)
    left_out: dict[Reason, list[Contact]] = {reason: [] for reason in REASONS}
    for contact in contacts:
        if reason := selection.why_left_out(contact):
            left_out[reason].append(contact)
        else:
            by_band[contact.band or ""].append(contact)
    if "134G" in by_band:  # a logbook has one name, 2mm, for this band and the next
        by_band["134G"] += by_band.pop("146G", [])
    bands = [_count_band(band, by_band[band], quarter) for band in sorted(by_band, key=band_order)]
    counted = [contact for on_band in by_band.values() for contact in on_band]
    homes = {} if department else _home_departments(counted)
    report = Report(
        file=f"{station.lower() or 'indicatif'}.txt",
        call=call,
        station=station,
        year=quarter.year,
        quarter=quarter.quarter,
        department=department or next(iter(homes), ""),
        lines=[band.line for band in bands],
        claimed_total=sum(band.line.claimed_points or 0 for band in bands),
    )
    return Draft(
        quarter=quarter,
        report=report,
        bands=bands,
        left_out={reason: listed for reason, listed in left_out.items() if listed},
        caveats=selection.caveats(counted),
        selection=selection,
        logged_call=calls_used[0] if is_renamed else "",
        home_locator=homes.get(report.department, ""),
        home_departments=list(homes) if len(homes) > 1 else [],
    )


def _calls_used(contacts: list[Contact], quarter: Contest, contest_ids: set[str]) -> list[str]:
    """Return the calls used in the quarter, or else in the logbook, the most used station first."""
    period = quarter.parts[0].minutes
    named = [contact for contact in contacts if contact.my_call]
    named = [contact for contact in named if may_be_in(contact, period)] or named
    # A special call used in one contest may have more QSOs than the usual call in three months.
    everyday = [
        contact
        for contact in named
        if contact.band and not (contact.has_received_serial or contact.contest_id in contest_ids)
    ]
    stations = Counter(contact.my_station for contact in everyday)
    calls = Counter(contact.my_call for contact in named)
    return sorted(calls, key=lambda call: (-stations[station_of(call)], -calls[call], call))


def _home_square(contacts: list[Contact], call: str, department: str) -> str:
    """Return the square that the station worked from most, or a rough one, or "" if unknown."""
    if locators := Counter(contact.my_locator for contact in contacts if contact.my_locator):
        return locators.most_common(1)[0][0][:4]
    stated = department or max((contact.my_department for contact in contacts), default="")
    is_on_mainland = len(stated) == 2 if stated else re.match("F[0-9]", call)
    return _MIDDLE_OF_FRANCE if is_on_mainland else ""


def _home_departments(contacts: list[Contact]) -> dict[str, str]:
    """Return the departments worked from (art. 5), the most used first.

    Each comes with the locator that it was inferred from, or "" if the logbook states it.
    """
    places = Counter((contact.my_department, contact.my_locator) for contact in contacts)
    qsos: Counter[str] = Counter()
    locators: dict[str, str] = {}
    for (stated, locator), count in places.items():
        if stated:
            qsos[stated] += count
            locators[stated] = ""
        elif inferred := department_of_locator(locator):
            qsos[inferred] += count
            locators.setdefault(inferred, locator)
    return {department: locators[department] for department, _ in qsos.most_common()}


def _count_band(band: str, contacts: list[Contact], quarter: Contest) -> BandCount:
    """Count the stations of each month, and the quarter's departments and squares."""
    first_month = 3 * quarter.quarter - 2
    # Months are French legal time, as the quarter is.
    starts = [to_minute(start_of_day(date(quarter.year, first_month + n, 1))) for n in (1, 2)]
    months: tuple[set[str], ...] = (set(), set(), set())
    for contact in contacts:
        months[bisect(starts, contact.minute or 0)].add(contact.station)
    places = {(contact.call, contact.locator, contact.department): contact for contact in contacts}
    stated, inferred, no_department = _departments(list(places.values()))
    departments = sorted({*stated, *inferred})
    squares = sorted({locator[:4] for _, locator, _ in places if locator})
    with_square = {contact.station for contact in places.values() if contact.locator}
    first, second, third = map(len, months)
    return BandCount(
        line=_line(band, (first, second, third), len(departments), len(squares)),
        qsos=len(contacts),
        departments=departments,
        squares=squares,
        inferred={name: inferred[name] for name in departments if name not in stated},
        no_department=no_department,
        no_square=sorted(set().union(*months) - with_square),
    )


def _departments(contacts: list[Contact]) -> tuple[set[str], dict[str, Contact], list[str]]:
    stated: set[str] = set()
    inferred: dict[str, Contact] = {}
    french, placed = set(), set()
    for contact in contacts:
        if not is_in_france(contact.call) or contact.call.endswith(("/MM", "/AM")):
            continue
        french.add(contact.station)
        if contact.department:
            stated.add(contact.department)
            placed.add(contact.station)
        elif department := department_of_locator(contact.locator):
            inferred.setdefault(department, contact)
            placed.add(contact.station)
    return stated, inferred, sorted(french - placed)


def _line(band: str, months: tuple[int, int, int], departments: int, squares: int) -> BandLine:
    """Return a band's line, with no more departments or squares than stations (art. 4)."""
    stations = sum(months)
    departments, squares = min(departments, stations), min(squares, stations)
    return BandLine(
        line=0,
        band=band,
        months=months,
        departments=departments,
        squares=squares,
        claimed_stations=stations,
        claimed_coefficient=coefficient_of(band),
        claimed_points=band_points(band, stations, departments, squares),
    )
