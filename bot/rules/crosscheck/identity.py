"""Logs whose header mistypes the call: who really sent them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from itertools import chain

from bot.formats.log import Qso
from bot.formats.problem import Phrase
from bot.radio.callsign import is_call
from bot.rules.crosscheck.clues import alike, edits
from bot.rules.crosscheck.pairing import Sheets
from bot.rules.crosscheck.precedent import inherit, precedent
from bot.rules.crosscheck.sheet import QUORUM, WINDOW, Sheet, commonest, proven, sample

Sites = dict[str, set[str]]  # by station, the locators in its logs for the part's other bands
_Question = tuple[Qso, Sheet]  # a line, and the log of the station that it names
_SerialIndex = Callable[[Sheet], dict[int | None, str]]
_SURE = 4  # both serials agree, or one with the time and the locator
_SAMPLE = 6
_NOMINEES = 6


def set_copies_aside(sheets: Sheets) -> None:
    """A station that mends its header and sends the log again must not be ranked twice."""
    sharing: dict[object, dict[Sheet, None]] = defaultdict(dict)
    for sheet in sheets.values():
        for qso in sheet.log.qsos[:QUORUM]:
            sharing[_fingerprint(qso)][sheet] = None
    shared = (group for group in sharing.values() if len(group) > 1)
    groups = [group for group in shared if not all(sheet.exact for sheet in group)]
    if not groups:
        return
    logged = Counter(chain.from_iterable(sheet.first for sheet in sheets.values()))
    for group in groups:
        original = max(group, key=lambda sheet: (sheet.exact, logged[sheet.station]))
        for sheet in group:
            less_known = logged[sheet.station] < logged[original.station] or original.exact
            if less_known and not sheet.exact and not sheet.superseded and _copies(sheet, original):
                _supersede(sheet, original)
    for station in [station for station, sheet in sheets.items() if sheet.superseded]:
        del sheets[station]


def _fingerprint(qso: Qso) -> object:
    return qso.station, qso.sent_serial, qso.received_serial, qso.locator


def _copies(sheet: Sheet, original: Sheet) -> bool:
    """Two operators at one site work the same stations, but are given different serials."""
    same = sum(
        _fingerprint(record.qso) == _fingerprint(original.first[station].qso)
        for station, record in sheet.first.items()
        if station in original.first
    )
    typo = edits(sheet.station, original.station) == 1
    same_site = sheet.locator == original.locator
    quorum = 1 if typo and same_site else QUORUM
    return (typo or same_site) and proven(same, len(sheet.first), quorum)


def _supersede(sheet: Sheet, original: Sheet) -> None:
    if not sheet.as_written:
        sheet.superseded = True
        values = {"written": sheet.log.call, "call": original.call, "file": original.log.file}
        sheet.corrections = {"call": Phrase("corrected-superseded", values)}


def correct_calls(sheets: Sheets, sites: Sites) -> None:
    """File each log under the call that its partners logged."""
    by_serial = cache(_by_sent_serial)
    found = [
        (sheet, *answer)
        for sheet in sheets.values()
        if (answer := _call_on_air(sheet, sheets, sites, by_serial))
    ]
    # All leave first: two logs may each bear the other's call.
    for sheet, _, _ in found:
        del sheets[sheet.station]
    for sheet, station, values in found:
        sheet.names.add(station)
        if station not in sheets:
            sheet.station, sheet.call = station, str(values["call"])
            sheet.corrections["call"] = Phrase("corrected-call", values)
            sheets[station] = sheet
        elif _copies(sheet, sheets[station]):
            _supersede(sheet, sheets[station])
        else:
            sheet.corrections["call"] = Phrase("corrected-call-taken", values)
    for sheet, _, _ in found:
        if not sheet.superseded:
            sheets.setdefault(sheet.station, sheet)
    for sheet in list(sheets.values()):
        _inherit_call(sheet, sheets)


def _inherit_call(sheet: Sheet, sheets: Sheets) -> None:
    elder = precedent(sheet, "call")
    if elder is None or elder.station in sheets:
        return
    if not sheet.exact and not _answers(sheet, sheet.station, _questions(sheet, sheets)):
        sheets[elder.station] = sheets.pop(sheet.station)
        sheet.station, sheet.call = elder.station, elder.call
        sheet.names.add(elder.station)
        inherit(sheet, "call", elder)


def _questions(sheet: Sheet, sheets: Sheets) -> list[_Question]:
    worked = (sheet.first.keys() & sheets.keys()) - {sheet.station}
    return [(sheet.first[station].qso, sheets[station]) for station in sorted(worked)]


def _call_on_air(
    sheet: Sheet, sheets: Sheets, sites: Sites, by_serial: _SerialIndex
) -> tuple[str, dict[str, object]] | None:
    """The station that most of its partners logged, if that is not the header's."""
    if sheet.exact >= len(sheet.lines):
        return None
    questions = _questions(sheet, sheets)
    total = len(questions)
    as_headed = _answers(sheet, sheet.station, questions)
    if 2 * sum(fit >= _SURE for fit, _ in as_headed) >= total:
        return None
    readings = {sheet.station: as_headed}
    readings |= {one: _answers(sheet, one, questions) for one in _nominees(questions, by_serial)}
    station = max(readings, key=lambda one: sum(fit for fit, _ in readings[one]))
    calls = [qso.call for _, qso in readings[station]]
    # The station's own log for another band is as good a witness as two partners.
    vouched = sheet.locator in sites.get(station, ()) and sheet.station not in sites
    quorum = 1 if vouched and alike(station, sheet.station) else QUORUM
    if station == sheet.station or not proven(len(calls), total, quorum):
        return None
    call, _ = commonest(calls, station)
    return station, {"written": sheet.log.call, "call": call, "count": len(calls), "total": total}


def _nominees(questions: list[_Question], by_serial: _SerialIndex) -> list[str]:
    """Whom did the partners give these serials to? Both columns are tried: they may be swapped."""
    votes = Counter(
        by_serial(partner).get(serial, "")
        for qso, partner in sample(questions, _SAMPLE)
        for serial in filter(None, (qso.received_serial, qso.sent_serial))
    )
    return [station for station, _ in votes.most_common() if is_call(station)][:_NOMINEES]


def _by_sent_serial(sheet: Sheet) -> dict[int | None, str]:
    return {qso.sent_serial: qso.station for qso in sheet.log.qsos}


def _answers(sheet: Sheet, station: str, questions: list[_Question]) -> list[tuple[int, Qso]]:
    """The partners' lines that name `station` and are this log's QSOs, with how well each fits."""
    enough = _SURE - 2 * alike(station, sheet.station)
    fits = [
        (_fit(qso, record.qso, sheet), record.qso)
        for qso, partner in questions
        if (record := partner.first.get(station))
    ]
    return [answer for answer in fits if answer[0] >= enough]


def _fit(mine: Qso, theirs: Qso, sheet: Sheet) -> int:
    """Lenient, as the log's clock, locator or serials may be faulty too."""
    sent, received = mine.sent_serial or -1, mine.received_serial or -1
    serials = max(
        (received == theirs.sent_serial) + (sent == theirs.received_serial),
        (sent == theirs.sent_serial) + (received == theirs.received_serial),
    )
    on_time = abs((mine.minute or 0) - (theirs.minute or 0)) <= WINDOW
    return serials and 2 * serials + on_time + (theirs.locator == sheet.locator)
