"""QSO records. A contest has few distinct values per field, so each is parsed only once."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from bot.formats.edi import fields
from bot.formats.log import Qso
from bot.formats.text import Line, clip
from bot.radio.callsign import station_of

T = TypeVar("T")

_FIELDS = 10  # the points and flags that follow are never trusted
_MEMO_SIZE = 100_000
_LONGEST_MEMO_KEY = 24
_SEPARATORS = ";\t,|"
_DATE_AND_MORE = re.compile(r'[\s"]*[0-9]{6}(?:[0-9]{2})?[\s"]*(?:[;,|]|\s[0-9]{4}\s)')


class _Memo(dict[str, T]):
    """Parsed values by their spelling. Sharing them also keeps a large contest small in memory."""

    def __init__(self, parse: Callable[[str], T]) -> None:
        self._parse = parse

    def __missing__(self, field: str) -> T:
        value = self._parse(field)
        if len(self) >= _MEMO_SIZE:
            self.clear()
        if len(field) <= _LONGEST_MEMO_KEY:
            self[field] = value
        return value


def _call_and_station(field: str) -> tuple[str, str]:
    call = fields.parse_call(field)
    return call, station_of(call)


_days = _Memo(fields.parse_day)
_times = _Memo(fields.parse_time)
_calls = _Memo(_call_and_station)
_modes = _Memo(fields.parse_mode)
_reports = _Memo(fields.parse_report)
_serials = _Memo(fields.parse_serial)
_sent_serials = _Memo(fields.parse_sent_serial)
_exchanges = _Memo(fields.parse_call)
_locators = _Memo(fields.parse_locator)


def read_tidy_records(lines: Iterator[Line], qsos: list[Qso]) -> Line | None:
    """Add records to `qsos` up to the first line that needs a closer look, and return that line."""
    for number, text in lines:
        cells = text.split(";", _FIELDS)
        if len(cells) <= _FIELDS:
            return number, text
        qso = _qso(number, text, cells)
        if not (qso.locator and qso.minute and qso.sent_report and qso.received_serial):
            return number, text
        qsos.append(qso)
    return None


def starts_like_record(text: str) -> bool:
    return bool(_DATE_AND_MORE.match(text))


def read_untidy_record(number: int, text: str) -> Qso:
    """Whatever can be read of any line."""
    cells = _cells(text)
    if not fields.parse_locator(cells[9]):
        _fetch_locator(cells)
    cells[4:6] = _report_and_serial(cells[4], cells[5], mode=cells[3])
    cells[6:8] = _report_and_serial(cells[6], cells[7], mode=cells[3])
    return _qso(number, text if text.isprintable() else clip(text, 200), cells)


def _qso(number: int, text: str, cells: list[str]) -> Qso:
    day, time, call, mode, sent, sent_serial, received, serial, exchange, locator, _ = cells
    midnight, minutes = _days[day], _times[time]
    call, station = _calls[call]
    return Qso(
        number,
        text,
        None if midnight is None or minutes is None else midnight + minutes,
        call,
        station,
        _modes[mode],
        _reports[sent],
        _sent_serials[sent_serial],
        _reports[received],
        _serials[serial],
        exchange and _exchanges[exchange],
        _locators[locator],
    )


def _cells(text: str) -> list[str]:
    """The ten fields and the one after. A spreadsheet may have changed the separator."""
    separator = max(_SEPARATORS, key=text.count)
    if text.count(";") >= _FIELDS - 1:
        separator = ";"
    cells = text.replace('"', "").split(separator if separator in text else None)
    if separator not in text and not starts_like_record(text):
        cells = []
    return ([cell.strip() for cell in cells] + [""] * (_FIELDS + 1))[: _FIELDS + 1]


def _fetch_locator(cells: list[str]) -> None:
    """A locator typed after the serial, or pushed one field aside by a semicolon."""
    for index in (8, 10, 7):
        rest, locator = cells[index][:-6], fields.parse_locator(cells[index][-6:])
        if locator:
            cells[index], cells[9] = rest.strip(" /-"), locator
            return


def _report_and_serial(report: str, serial: str, mode: str) -> tuple[str, str]:
    """Part `59001` or `599 001`, in whichever of the two fields it was typed."""
    group = report or serial
    if (report and serial) or len(group) < 5:
        return report, serial
    words = re.split("[ /-]+", group)
    if len(words) > 1:
        return (words[0], words[1]) if words[1] else (report, serial)
    # In 591001 the third digit is a tone on CW, and the serial's thousands on phone.
    has_tone = not group[2].isdigit() or (
        len(group) > 5 and group[2] != "0" and (group[2] > "2" or fields.parse_mode(mode) == "2")
    )
    length = 3 if has_tone else 2
    return group[:length], group[length:]
