"""What each order means for this contest as it stands, or why it cannot be carried out.

Names are resolved when the decision is taken, so that it means the same on every replay.
"""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from msgspec import Struct

from bot.config import ADDRESS
from bot.desk.decisions.grammar import GRAMMAR, Objection, Order
from bot.desk.desk import Desk
from bot.desk.versions.contest_files import ContestFiles
from bot.radio.band import parse_band
from bot.radio.callsign import clean_call, is_call, is_listener, station_of
from bot.radio.department import parse_department
from bot.rules.contest import Contest
from bot.rules.deadline import end_of_day
from bot.rules.results import Results, ScoredLog
from bot.spool.submissions import Submission

_MONTHS = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre"
_LONGEST_EXTENSION = timedelta(days=92)  # a mistyped year would hold up the closing

Meaning = tuple[str, dict[str, Any]]  # the station, and the decision's details


class Case(Struct):
    """An order, and the contest just before it."""

    desk: Desk
    docket: ContestFiles
    results: Results
    order: Order

    @property
    def call(self) -> str:
        call = clean_call(self.order.words["call"])
        if not (is_call(call) or is_listener(call)):
            raise Objection("not-a-call", call=call)
        return call

    def station(self) -> str:
        """As its files name it: the ranking may show a mistyped header call corrected."""
        station = station_of(self.call)
        if any(one.kind != "refused" for one in self.docket.of(station)):
            return station
        for scored in self.results.logs:
            if scored.station == station:
                return scored.log.station
        raise Objection("no-such-station", call=self.call)

    def logs(self) -> list[ScoredLog]:
        station, words = self.station(), self.order.words
        own = [one for one in self.results.logs if one.log.station == station]
        logs = [
            one
            for one in own
            if one.log.band == parse_band(words.get("band", one.log.band))
            and one.log.part == int(words.get("part", one.log.part))
        ]
        if not logs:
            raise Objection("no-such-log", call=self.call, logs=_names(own) or ["aucun"])
        return logs

    def submissions(self, *states: str) -> list[Submission]:
        words = self.order.words
        if "receipt" in words:
            found = [one for one in self.docket.submissions if one.receipt == int(words["receipt"])]
            if not found:
                raise Objection("no-such-receipt", receipt=words["receipt"])
        else:
            found = self.docket.of(self.station())
        if fitting := [one for one in found if self.docket.state_of(one) in states]:
            return fitting
        raise Objection(f"nothing-to-{self.order.kind}")


def parse_date(text: str) -> date:
    numbers = {name: str(number) for number, name in enumerate(_MONTHS.split(), 1)}
    try:
        pieces = [
            int(numbers.get(one, one).removesuffix("er")) for one in re.split(r"[ /.-]", text)
        ]
        year, month, day = pieces if pieces[0] > 999 else reversed(pieces)
        return date(year + 2000 * (year < 100), month, day)
    except ValueError:
        raise Objection("no-such-date", text=text) from None


def _names(logs: list[ScoredLog]) -> list[str]:
    return [f"{one.log.band} partie {one.log.part}" for one in logs]


def _about(logs: list[ScoredLog], **details: object) -> Meaning:
    return logs[0].log.station, {"logs": [one.log.key[1:] for one in logs], **details}


def _concerning(submissions: list[Submission], **details: object) -> Meaning:
    return submissions[0].station, {"submissions": [one.id for one in submissions], **details}


def _extend(case: Case) -> Meaning:
    day, deadline = parse_date(case.order.words["date"]), case.docket.contest.deadline
    if (
        day.year > deadline.year + 1
        or not deadline < end_of_day(day) <= deadline + _LONGEST_EXTENSION
    ):
        raise Objection("extension-date", deadline=deadline, days=_LONGEST_EXTENSION.days)
    return station_of(case.call), {"until": end_of_day(day).isoformat()}


def _revert(case: Case) -> Meaning:
    kept = case.submissions("accepted")
    versions = case.docket.versions()
    later = [
        other.id
        for one in kept
        for other in versions[one.slot][versions[one.slot].index(one) + 1 :]
        if other not in kept
    ]
    standing = case.docket.standing()
    if all(one in standing for one in kept):
        raise Objection("already-stands")
    return _concerning(kept, later=later)


def _qso(case: Case) -> Meaning:
    line = int(case.order.words["line"])
    found = [(log, one) for log in case.logs() for one in log.records if one.qso.line == line]
    if not found:
        raise Objection("no-such-line", call=case.call, line=line)
    if len(found) > 1:
        raise Objection("which-log", logs=_names([log for log, _ in found]))
    log, record = found[0]
    restoring = case.order.kind == "restore-qso"
    if restoring and record.km is None:
        raise Objection("no-distance")
    if restoring == record.counts:
        raise Objection("already-counts" if restoring else "already-lost")
    return _about([log], line=line, text=record.qso.text)


def _as_written(case: Case) -> Meaning:
    if corrected := [one for one in case.logs() if one.corrections]:
        return _about(corrected)
    raise Objection("no-correction", call=case.call)


def _whole_log(case: Case) -> Meaning:
    if case.docket.contest.kind == "ccd":
        return _about(case.logs())
    if "band" in case.order.words:
        raise Objection("whole-report")
    return case.station(), {}


def _penalty(case: Case) -> Meaning:
    amount = Decimal(case.order.words["value"].replace(" ", "").replace(",", "."))
    if not amount or (case.order.kind == "percent-off" and amount > 100):
        raise Objection("amount")
    return case.station(), {"value": str(amount)}


def _category(case: Case) -> Meaning:
    return case.station(), {"value": case.order.words["value"].replace("mono", "single")}


def _department(case: Case) -> Meaning:
    if department := parse_department(case.order.words["value"]):
        return case.station(), {"value": department}
    raise Objection("no-such-department", text=case.order.words["value"])


def _address(case: Case) -> Meaning:
    address = case.order.words["value"].strip("<>")
    if not ADDRESS.fullmatch(address):
        raise Objection("not-an-address", text=address)
    return station_of(case.call), {"address": address}


def _confirm(case: Case) -> Meaning:
    station = case.station()
    proposed = [
        one.station for one in case.docket.decisions if one.kind == "propose-disqualification"
    ]
    if station not in proposed:  # Common §9.C
        raise Objection("not-proposed", call=case.call)
    return station, {}


def _undo(case: Case) -> Meaning:
    number = int(case.order.words["number"])
    for decision in case.docket.decisions:
        if decision.id == number:
            return decision.station, {"decision": number}
    raise Objection("no-such-decision", number=number)


def _publish(case: Case) -> Meaning:
    if not case.desk.spool.trail.is_closed(case.docket.contest.id):
        raise Objection("not-closed", deadline=case.docket.closing_time())
    return "", {}


_CCD, _ENTRIES, _ALL = {"ccd"}, {"ccd", "quarter"}, {"ccd", "quarter", "year"}

# kind: (the kinds of contest it applies to, its meaning)
MEANINGS: dict[str, tuple[set[str], Callable[[Case], Meaning]]] = {
    "extend": (_ENTRIES, _extend),
    "admit": (_ENTRIES, lambda case: _concerning(case.submissions("late"))),
    "accept": (_ENTRIES, lambda case: _concerning(case.submissions("held", "withdrawn"))),
    "refuse": (_ENTRIES, lambda case: _concerning(case.submissions("held", "accepted", "late"))),
    "revert": (_ENTRIES, _revert),
    "cancel-qso": (_CCD, _qso),
    "restore-qso": (_CCD, _qso),
    "as-written": (_CCD, _as_written),
    "percent-off": (_CCD, _penalty),
    "points-off": (_CCD, _penalty),
    "cancel-log": (_ENTRIES, _whole_log),
    "checklog": (_CCD, _whole_log),
    "category": (_CCD, _category),
    "class": (_CCD, lambda case: (case.station(), {"value": case.order.words["value"].upper()})),
    "department": (_ENTRIES, _department),
    "address": (_ALL, _address),
    "propose-disqualification": (_CCD, lambda case: (case.station(), {})),
    "confirm-disqualification": (_CCD, _confirm),
    "exclude": ({"quarter", "year"}, lambda case: (station_of(case.call), {})),
    "undo": (_ALL, _undo),
    "publish": (_ALL, _publish),
}


def examples_for(contest: Contest) -> list[str]:
    return [
        example
        for kind, (_, example) in GRAMMAR.items()
        if kind not in MEANINGS or contest.kind in MEANINGS[kind][0]
    ]
