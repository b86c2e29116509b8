"""Read tidy QSO records. A contest has few distinct values per field, so each is cached."""

from collections.abc import Iterator
from itertools import count

from bot.formats.edi import fields
from bot.formats.log import Qso
from bot.formats.text import NumberedLine
from bot.radio.callsign import station_of

_FIELDS = 10  # the points and flags that follow are never trusted
_MOST_MISSES = 100_000  # then the caches are emptied: the daemon runs for years
_LONGEST_FIELD = 24

# Values by their spelling, for the spellings that need no look at the rest of the line.
# Sharing the values also keeps a large contest small in memory.
_minutes: dict[str, dict[str, int]] = {}  # by date, then time
_calls: dict[str, tuple[str, str]] = {}
_modes: dict[str, str] = {}
_reports: dict[str, str] = {}
_serials: dict[str, int] = {}
_sent_serials: dict[str, int | None] = {}
_locators: dict[str, str] = {}
_misses = count(1)


def read_tidy_records(lines: Iterator[NumberedLine], qsos: list[Qso]) -> NumberedLine | None:
    """Add records to `qsos` up to the first line that needs a closer look, and return that line.

    Nearly every line of a contest passes here, so the loop only looks values up in plain dicts.
    """
    for number, text in lines:
        try:
            day, time, call, mode, sent, sent_serial, received, serial, exchange, locator, _ = (
                text.split(";", _FIELDS)
            )
            call, station = _calls[call]
            qso = Qso(
                number, text, _minutes[day][time], call, station, _modes[mode],
                _reports[sent], _sent_serials[sent_serial], _reports[received], _serials[serial],
                exchange and _calls[exchange][0], _locators[locator],
            )  # fmt: skip
            qsos.append(qso)
        except ValueError:
            return number, text
        except KeyError:
            if not _learn(text) or read_tidy_records(iter([(number, text)]), qsos):
                return number, text
    return None


def _learn(text: str) -> bool:
    """Cache a record's new spellings. Return False if a field needs a closer look."""
    cells = text.split(";", _FIELDS)[:_FIELDS]
    if max(map(len, cells)) > _LONGEST_FIELD:
        return False
    if next(_misses) % _MOST_MISSES == 0:
        for cache in (_minutes, _calls, _modes, _reports, _serials, _sent_serials, _locators):
            cache.clear()
    day, time, call, mode, sent, sent_serial, received, serial, exchange, locator = cells
    if time not in _minutes.get(day, ()):
        if (minute := fields.parse_minute(day, time)) is None:
            return False
        _minutes.setdefault(day, {})[time] = minute
    if locator not in _locators:
        if not (parsed := fields.parse_locator(locator)):
            return False
        _locators[locator] = parsed
    for report in (sent, received):
        if report not in _reports:
            parsed = fields.parse_report(report)
            if not parsed or parsed[0] == "0":  # a serial, or decibels that lost their sign
                return False
            _reports[report] = parsed
    if mode not in _modes:
        _modes[mode] = fields.parse_mode(mode)
    for written in (call, exchange):
        if written not in _calls:
            parsed = fields.parse_call(written)
            _calls[written] = parsed, station_of(parsed)
    return _learn_serials(sent_serial, serial)


def _learn_serials(sent: str, received: str) -> bool:
    if not sent.strip():
        _sent_serials[sent] = None
    for written in (sent, received):
        if written not in _serials:
            serial = fields.parse_serial(written)
            if serial is not None and serial <= fields.HIGHEST_LIKELY_SERIAL:
                _sent_serials[written] = fields.parse_sent_serial(written)
                if serial:  # a received 000 may mean that the serial is in the next field
                    _serials[written] = serial
    return sent in _sent_serials and received in _serials
