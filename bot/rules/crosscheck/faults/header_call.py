"""Find the real call of a log whose header mistypes it, and set copies of a log aside."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from itertools import chain

from bot.formats.log import Qso
from bot.formats.problem import Phrase
from bot.radio.callsign import is_call
from bot.rules.crosscheck.clues import alike, edits
from bot.rules.crosscheck.pairing import LogsByStation
from bot.rules.crosscheck.working_log import QUORUM, WINDOW, WorkingLog, commonest, proven, sample
from bot.rules.logs.repeats import Fingerprint, fingerprint, is_copy, repeated_lines

Sites = dict[str, set[str]]  # by station, the locators in its logs for the part's other bands
_Question = tuple[Qso, WorkingLog]  # a line, and the log of the station that it names
_SerialIndex = Callable[[WorkingLog], dict[int | None, str]]
_SURE = 4  # both serials agree, or one with the time and the locator
_GLIMPSE = 20  # partners enough to show that a long log has the right header
_SAMPLE = 6
_NOMINEES = 6


def set_copies_aside(logs: LogsByStation) -> None:
    """Take out of `logs` each one that its station sent again under a mended header."""
    sharing: dict[Fingerprint, dict[WorkingLog, None]] = defaultdict(dict)
    for log in logs.values():
        for qso in log.source.qsos[:QUORUM]:
            sharing[fingerprint(qso)][log] = None
    shared = (group for group in sharing.values() if len(group) > 1)
    groups = [group for group in shared if not all(log.exact for log in group)]
    # Where no partner confirms any log of a group, the call that most logs have is the real one.
    rivals = {
        log.station for group in groups if not any(log.exact for log in group) for log in group
    }
    logged = Counter(chain.from_iterable(log.first.keys() & rivals for log in logs.values()))
    for group in groups:
        original = max(group, key=lambda log: (log.exact, logged[log.station]))
        for log in group:
            less_known = logged[log.station] < logged[original.station] or original.exact
            if less_known and not log.exact and not log.superseded and _copies(log, original):
                _supersede(log, original)
    for station in [station for station, log in logs.items() if log.superseded]:
        del logs[station]


def _copies(log: WorkingLog, original: WorkingLog) -> bool:
    """Say whether `log` is `original` again. One line proves it if the headers nearly agree."""
    typo = edits(log.station, original.station) == 1
    same_site = log.locator == original.locator
    if typo and same_site:
        return bool(repeated_lines(original.source, log.source))
    return (typo or same_site) and is_copy(original.source, log.source)


def _supersede(log: WorkingLog, original: WorkingLog) -> None:
    if not log.as_written:
        log.superseded = True
        values = {"written": log.source.call, "call": original.call, "file": original.source.file}
        log.corrections = {"call": Phrase("corrected-superseded", values)}


def correct_calls(logs: LogsByStation, sites: Sites) -> None:
    """File each log under the call that its partners logged."""
    by_serial = cache(_by_sent_serial)
    found = [
        (log, *answer)
        for log in logs.values()
        if (answer := _call_on_air(log, logs, sites, by_serial))
    ]
    # All leave first: two logs may each bear the other's call.
    for log, _, _ in found:
        del logs[log.station]
    for log, station, values in found:
        log.names.add(station)
        if station not in logs:
            log.station, log.call = station, str(values["call"])
            log.corrections["call"] = Phrase("corrected-call", values)
            logs[station] = log
        elif _copies(log, logs[station]):
            _supersede(log, logs[station])
        else:
            log.corrections["call"] = Phrase("corrected-call-taken", values)
    for log, _, _ in found:
        if not log.superseded:
            logs.setdefault(log.station, log)
    for log in list(logs.values()):
        _inherit_call(log, logs)


def _inherit_call(log: WorkingLog, logs: LogsByStation) -> None:
    busier = log.busier_with("call")
    if busier is None or busier.station in logs:
        return
    if not log.exact and not _answers(log, log.station, _questions(log, logs)):
        logs[busier.station] = logs.pop(log.station)
        log.station, log.call = busier.station, busier.call
        log.names.add(busier.station)
        log.inherit("call", busier)


def _questions(log: WorkingLog, logs: LogsByStation) -> list[_Question]:
    worked = (log.first.keys() & logs.keys()) - {log.station}
    return [(log.first[station].qso, logs[station]) for station in sorted(worked)]


def _call_on_air(
    log: WorkingLog, logs: LogsByStation, sites: Sites, by_serial: _SerialIndex
) -> tuple[str, dict[str, object]] | None:
    """Return the station that most partners logged, with the evidence, if the header differs."""
    if log.exact >= len(log.lines):
        return None
    questions = _questions(log, logs)
    total, glimpse = len(questions), sample(questions, _GLIMPSE)
    if 2 * sum(fit >= _SURE for fit, _ in _answers(log, log.station, glimpse)) >= len(glimpse):
        return None
    names = log.station, *_nominees(questions, by_serial)
    readings = {name: _answers(log, name, questions) for name in names}
    station = max(readings, key=lambda name: sum(fit for fit, _ in readings[name]))
    calls = [qso.call for _, qso in readings[station]]
    # The station's log for another band is as good a witness as two partners.
    vouched = log.locator in sites.get(station, ()) and log.station not in sites
    quorum = 1 if vouched and alike(station, log.station) else QUORUM
    if station == log.station or not proven(len(calls), total, quorum):
        return None
    call, _ = commonest(calls, station)
    return station, {"written": log.source.call, "call": call, "count": len(calls), "total": total}


def _nominees(questions: list[_Question], by_serial: _SerialIndex) -> list[str]:
    """Return the stations to which partners gave the serials in either column of the log."""
    votes = Counter(
        by_serial(partner).get(serial, "")
        for qso, partner in sample(questions, _SAMPLE)
        for serial in filter(None, (qso.received_serial, qso.sent_serial))
    )
    return [station for station, _ in votes.most_common() if is_call(station)][:_NOMINEES]


def _by_sent_serial(log: WorkingLog) -> dict[int | None, str]:
    return {qso.sent_serial: qso.station for qso in log.source.qsos}


def _answers(log: WorkingLog, station: str, questions: list[_Question]) -> list[tuple[int, Qso]]:
    """Return the partners' lines that name `station` and match this log, each with its fit."""
    enough = _SURE - 2 * alike(station, log.station)
    fits = [
        (_fit(qso, record.qso, log), record.qso)
        for qso, partner in questions
        if (record := partner.first.get(station))
    ]
    return [answer for answer in fits if answer[0] >= enough]


def _fit(mine: Qso, theirs: Qso, log: WorkingLog) -> int:
    """Score the match of two lines, leniently: the log's clock or locator may be faulty too."""
    sent, received = mine.sent_serial or -1, mine.received_serial or -1
    serials = max(
        (received == theirs.sent_serial) + (sent == theirs.received_serial),
        (sent == theirs.sent_serial) + (received == theirs.received_serial),
    )
    on_time = abs((mine.minute or 0) - (theirs.minute or 0)) <= WINDOW
    return 2 * serials + on_time + (theirs.locator == log.locator) if serials else 0
