"""Pair the QSOs that two logs have on different bands, and decide which log is wrong."""

from collections import defaultdict

from bot.formats.problem import Phrase
from bot.rules.crosscheck.candidates import as_received, as_sent, candidates
from bot.rules.crosscheck.clues import compare, is_opening
from bot.rules.crosscheck.faults.serials import in_sequence
from bot.rules.crosscheck.judge import judge_exchange
from bot.rules.crosscheck.working_log import QUORUM, QsoLine, WorkingLog, link

_Pair = tuple[QsoLine, QsoLine]
_Naming = dict[tuple[int, str, str], list[QsoLine]]  # by part, station and station worked

_OPEN = ("not-in-log", "unconfirmed", "unique")  # verdicts that no line of the partner's bears on


def pair_across_bands(logs: list[WorkingLog]) -> None:
    senders = [log for log in logs if log.source.category != "swl"]
    if len({log.source.band for log in senders}) < 2:
        return
    naming = _unanswered(senders)
    _blame_one_side(_find_pairs(naming), senders)
    _doubt_whole_logs(naming)


def _blame_one_side(pairs: list[_Pair], logs: list[WorkingLog]) -> None:
    if not pairs:
        return
    partners, active = _partners(pairs), _active_stations(logs)
    for line, other in pairs:
        blame = _blame(line, partners, active), _blame(other, partners, active)
        if blame[0] == blame[1]:
            _keep_both(*sorted((line, other), key=lambda side: side.log.station))
        elif blame[0] > blame[1]:
            _settle(misplaced=line, sound=other)
        else:
            _settle(misplaced=other, sound=line)


def _doubt_whole_logs(naming: _Naming) -> None:
    """Confirm, with a doubt, the QSOs of a whole log that seems filed under the wrong band.

    It is no proof: each side may have sent one band's log of two that are numbered alike.
    """
    pairs = [
        (line, other)
        for (part, station, worked), lines in naming.items()
        if station < worked and (theirs := naming.get((part, worked, station)))
        for line, other in candidates(lines, theirs, as_sent, as_received)
        if line.mate is None and other.mate is None and _is_same_qso(line, other, strict=True)
    ]
    partners = _partners(pairs)
    for pair in pairs:
        line, other = sorted(pair, key=lambda side: -len(partners[side.log]))
        if len(partners[line.log]) >= QUORUM and line.mate is None and other.mate is None:
            link(line, other)
            _keep_both(line, other)


def _partners(pairs: list[_Pair]) -> dict[WorkingLog, set[str]]:
    partners: dict[WorkingLog, set[str]] = defaultdict(set)
    for line, other in pairs:
        partners[line.log].add(other.log.station)
        partners[other.log].add(line.log.station)
    return partners


def _unanswered(logs: list[WorkingLog]) -> _Naming:
    entrants = {log.station for log in logs}
    naming: _Naming = defaultdict(list)
    for log in logs:
        for line in log.loose():
            if line.qso.station in entrants and line.record.partner is None:
                naming[log.source.part, log.station, line.qso.station].append(line)
    return naming


def _find_pairs(naming: _Naming) -> list[_Pair]:
    """Link and return the lines that name each other across bands, if one is `not-in-log`."""
    pairs = []
    for (part, station, worked), lines in naming.items():
        claims = [line for line in lines if line.record.verdict == "not-in-log"]
        if claims and (theirs := naming.get((part, worked, station))):
            for claim, line in candidates(claims, theirs, as_sent, as_received):
                if claim.mate is None and line.mate is None and _is_same_qso(claim, line):
                    link(claim, line)
                    pairs.append((claim, line))
    return pairs


def _is_same_qso(claim: QsoLine, line: QsoLine, strict: bool = False) -> bool:
    """Return whether lines on two bands are one QSO. Time alone is no proof: stations move up."""
    if claim.log.source.band == line.log.source.band:
        return False
    clues = compare(claim, line)
    if strict or is_opening(claim):
        return clues.time and clues.serials == 2
    return clues.time + clues.serials >= 2


def _active_stations(logs: list[WorkingLog]) -> set[tuple[int, str, str]]:
    """Return each part, band and station that sent a log there or that an unpaired line names."""
    active = set()
    for log in logs:
        part, band = log.source.part, log.source.band
        active.add((part, band, log.station))
        active.update((part, band, line.qso.station) for line in log.loose())
    return active


def _blame(
    line: QsoLine, partners: dict[WorkingLog, set[str]], active: set[tuple[int, str, str]]
) -> tuple[int, bool, bool]:
    """Return the signs that this line is the one on the wrong band, the surest first."""
    source = line.log.source
    partner_elsewhere = (source.part, source.band, line.qso.station) not in active
    return len(partners[line.log]), not in_sequence(line), partner_elsewhere


def _settle(misplaced: QsoLine, sound: QsoLine) -> None:
    values = {
        "call": misplaced.log.call,
        "band": misplaced.log.source.band,
        "line": misplaced.qso.line,
        "partner": sound.log.call,
        "partner_band": sound.log.source.band,
        "partner_line": sound.qso.line,
    }
    doubt = Phrase("doubt-other-band", values)
    _judge(sound, misplaced, doubt)
    if misplaced.record.verdict in _OPEN:
        misplaced.record.rule("not-in-log", Phrase("why-other-band", values), doubt)


def _keep_both(line: QsoLine, other: QsoLine) -> None:
    """Let both lines count, with a doubt, as nothing shows which is on the wrong band."""
    ours = {"call": line.log.call, "band": line.log.source.band}
    theirs = {"partner": other.log.call, "partner_band": other.log.source.band}
    doubt = Phrase("doubt-band-unsure", ours | theirs)
    _judge(line, other, doubt)
    _judge(other, line, doubt)


def _judge(line: QsoLine, mate: QsoLine, doubt: Phrase) -> None:
    record = line.record
    if record.verdict in _OPEN:
        record.reason = record.doubt = None
        judge_exchange(line, mate)
        if record.counts:
            values = {"call": mate.log.call, "band": mate.log.source.band, "line": mate.qso.line}
            record.reason, record.doubt = Phrase("why-confirmed-other-band", values), doubt
