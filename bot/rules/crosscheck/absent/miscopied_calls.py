"""Decide whether a call that nobody vouches for is a miscopy of a station that others worked."""

from collections import defaultdict
from typing import NamedTuple

from bot.formats.problem import Phrase
from bot.rules.crosscheck.absent.rebuilt_log import JITTER, RebuiltLog
from bot.rules.crosscheck.clues import alike, edits
from bot.rules.crosscheck.working_log import QUORUM, QsoLine, WorkingLog

# Only the most worked stations are tried, so that a crowded site costs no more than another.
_MOST_PER_KEY = 4
_MOST_PER_SITE = 16


class _Station(NamedTuple):
    call: str
    locator: str
    worked_by: int
    rebuilt: RebuiltLog | None  # None if it sent a log


class CommonStations:
    """The stations of one band and part that two logs or more worked."""

    def __init__(self, rebuilt: dict[str, RebuiltLog], logs: dict[str, WorkingLog]) -> None:
        stations = [_Station(call, log.locator, log.agreeing, log) for call, log in rebuilt.items()]
        for call, log in logs.items():
            stations.append(_Station(call, log.locator, log.exact + len(log.witnesses()), None))
        self._index: dict[str, list[_Station]] = defaultdict(list)
        self._sites: dict[str, list[RebuiltLog]] = defaultdict(list)  # by locator
        for station in sorted(stations, key=lambda station: (-station.worked_by, station.call)):
            if station.worked_by > 1:
                for key in _keys(station.call, station.locator):
                    self._index[key].append(station)
                if station.rebuilt:
                    self._sites[station.locator].append(station.rebuilt)

    def suspects(self, named: RebuiltLog) -> list[QsoLine]:
        """Return the lines for `named` that fill a gap of a like station that more logs have."""
        return [
            line
            for locator, logs in named.logs_at.items()
            for other in self._like_stations(named.station, locator)
            if other.agreeing > logs
            for line in named.lines
            if line.qso.locator == locator
            and other.has_gap_for(line)
            and not _worked_in_turn(line, other.station)
        ]

    def trace(self, line: QsoLine) -> bool:
        """Give `wrong-call`, and return True, if the line was really with an absent station."""
        for other in self._like_stations(line.qso.station, line.qso.locator):
            only_qso = other.station not in line.log.first and other.station != line.log.station
            if other.agreeing >= QUORUM and only_qso and other.has_gap_for(line):
                station = _Station(other.station, other.locator, other.agreeing, other)
                values = _values(line, station) | {"neighbours": other.neighbours(line)}
                line.record.rule("wrong-call", Phrase("why-wrong-call-absent", values))
                line.record.partner_log = None
                return True
        return False

    def _like_stations(self, call: str, locator: str) -> list[RebuiltLog]:
        """Return the other absent stations at `locator` whose calls are like `call`."""
        site = self._sites.get(locator, [])[:_MOST_PER_SITE]
        like = [other for other in site if other.station != call and alike(call, other.station)]
        return sorted(like, key=lambda other: edits(call, other.station))

    def doubt(self, line: QsoLine, unique: bool) -> Phrase | None:
        """Return the doubt that lesser evidence gives. `unique` says no other log has the call."""
        near = self._near(line)
        for station in near:
            if station.rebuilt and _is_likely(line, station, station.rebuilt):
                gap = Phrase("fills-gap", {"neighbours": station.rebuilt.neighbours(line)})
                return Phrase("doubt-likely-miscopy", _values(line, station) | {"more": gap})
        for station in near:
            if unique and _resembles(line, station):
                return Phrase("doubt-likely-miscopy", _values(line, station) | {"more": ""})
        return None

    def _near(self, line: QsoLine) -> list[_Station]:
        found: dict[str, _Station] = {}
        for key in _keys(line.qso.station, line.qso.locator):
            for station in self._index.get(key, [])[:_MOST_PER_KEY]:
                if station.call not in (line.qso.station, line.log.station):
                    found[station.call] = station
        return sorted(found.values(), key=lambda station: _slips(line, station))


def _keys(station: str, locator: str) -> list[str]:
    """Return what a call shares with its miscopies: its locator, and itself less a character."""
    shortened = [station[:at] + station[at + 1 :] for at in range(len(station))]
    return list(dict.fromkeys([f"@{locator}", station, *shortened]))


def _slips(line: QsoLine, station: _Station) -> int:
    return edits(line.qso.station, station.call) + edits(line.qso.locator, station.locator)


def _worked_in_turn(line: QsoLine, station: str) -> bool:
    """Return whether the log has both calls within minutes, as when operators pass a microphone."""
    other = line.log.first.get(station)
    return other is not None and abs((other.qso.minute or 0) - (line.qso.minute or 0)) <= JITTER


def _is_likely(line: QsoLine, station: _Station, rebuilt: RebuiltLog) -> bool:
    """Return whether the line fills a gap of the station, and nearly meets the other tests."""
    if station.call in line.log.first:  # a repeat, under a miscopied call?
        close = station.worked_by > QUORUM and _slips(line, station) == 1
    else:
        close = alike(line.qso.station, station.call) and _slips(line, station) <= 3
    return close and rebuilt.has_gap_for(line)


def _resembles(line: QsoLine, station: _Station) -> bool:
    """Return whether the call and the locator alone are close enough to raise a doubt."""
    if station.call in line.log.first:  # then this is somebody else
        return False
    slips = edits(line.qso.station, station.call)
    if line.qso.locator == station.locator:
        return slips <= 2
    denied = station.rebuilt and station.rebuilt.contradicts(line)
    return slips == 1 and line.qso.locator[:4] == station.locator[:4] and not denied


def _values(line: QsoLine, station: _Station) -> dict[str, object]:
    return {
        "logged": line.qso.call,
        "serial": line.received,
        "call": station.call,
        "locator": station.locator,
        "count": station.worked_by,
    }
