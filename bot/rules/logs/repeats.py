"""Recognise the same log under two calls or two bands, as a QSO is scored in one log only."""

from collections.abc import Callable, Iterable
from itertools import combinations, islice

from bot.formats.log import Log, LogKey, Qso
from bot.grouping import grouped

Fingerprint = tuple[int | None, str, int | None, int | None]

_FEWEST_REPEATED = 3
_SAMPLED = 8
_PARTNERS_ASKED = 10


def fingerprint(qso: Qso) -> Fingerprint:
    """Return what makes two lines the same line. The spool's index stores it: keep its form."""
    return qso.minute, qso.station, qso.sent_serial, qso.received_serial


def marks(qsos: Iterable[Qso]) -> set[Fingerprint]:
    """Return the fingerprints of the lines that record a QSO."""
    return {fingerprint(qso) for qso in qsos if qso.minute is not None and qso.call != "ERROR"}


def sample(log: Log) -> set[Fingerprint]:
    """Return a few lines spread over the log, so that a near copy of it has some of them too."""
    step = max(1, len(log.qsos) // _SAMPLED)
    return marks([*log.qsos[::step], *log.qsos[-2:]])


def repeated_lines(new: Log, earlier: Log) -> int:
    """Return how many of `earlier`'s lines `new` repeats, or 0 unless that is most of them."""
    lines = marks(earlier.qsos)
    shared = len(lines & marks(new.qsos))
    return shared if 2 * shared > len(lines) else 0


def is_copy(new: Log, earlier: Log) -> bool:
    """Say whether two logs are the same log, on the evidence of their lines alone."""
    return repeated_lines(new, earlier) >= _FEWEST_REPEATED


def twins(logs: list[Log]) -> list[tuple[Log, Log]]:
    """Return the pairs in which one log repeats most of the other, however short, in order."""
    holders = grouped(
        (line, index)
        for index, log in enumerate(logs)
        for line in marks([*log.qsos[:_SAMPLED], *log.qsos[-_SAMPLED:]])
    )
    suspects = {pair for indexes in holders.values() for pair in combinations(indexes, 2)}
    pairs = ((logs[first], logs[second]) for first, second in sorted(suspects))
    return [
        (first, second)
        for first, second in pairs
        # Listeners hear the same QSOs as others do, so only their site shows a copy.
        if first.locator == second.locator or "swl" not in (first.category, second.category)
        if repeated_lines(first, second) or repeated_lines(second, first)
    ]


def is_confirmed(log: Log, twin: Log, find_log: Callable[[LogKey], Log | None]) -> bool:
    """Say whether the partners' logs have the shared QSOs under this call and on this band.

    Microwave stations do work the same few partners on several bands within a minute.
    """
    shared = marks(twin.qsos)
    asked = (
        (qso, partner)
        for qso in log.qsos
        if fingerprint(qso) in shared and (partner := find_log((qso.station, log.band, log.part)))
    )
    answers = [_has(partner, qso, log.station) for qso, partner in islice(asked, _PARTNERS_ASKED)]
    return any(answers) and 2 * sum(answers) >= len(answers)


def _has(partner: Log, qso: Qso, station: str) -> bool:
    return any(
        theirs.station == station
        and theirs.sent_serial in (qso.received_serial, None)
        and qso.sent_serial in (theirs.received_serial, None)
        for theirs in partner.qsos
    )
