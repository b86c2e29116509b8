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
_CACHE_SIZE = 100_000
_LONGEST_CACHE_KEY = 24
_SEPARATORS = ";\t,|"
_DATE_AND_MORE = re.compile(r'[\s"]*[0-9]{6}(?:[0-9]{2})?[\s"]*(?:[;,|]|\s[0-9]{4}\s)')
_GROUP = re.compile(r"(?=.{5})[1-5][1-9][0-9A-Za-z]?[ /-]*[0-9]{1,4}")


class _Cache(dict[str, T]):
    """Parsed values by their spelling. Sharing them also keeps a large contest small in memory."""

    def __init__(self, parse: Callable[[str], T]) -> None:
        self._parse = parse

    def __missing__(self, field: str) -> T:
        value = self._parse(field)
        if len(self) >= _CACHE_SIZE:
            self.clear()
        if len(field) <= _LONGEST_CACHE_KEY:
            self[field] = value
        return value


def _minute(day_and_time: str) -> int | None:
    day, _, time = day_and_time.rpartition(";")
    midnight, minutes = fields.parse_day(day), fields.parse_time(time)
    return None if midnight is None or minutes is None else midnight + minutes


def _call_and_station(field: str) -> tuple[str, str]:
    call = fields.parse_call(field)
    return call, station_of(call)


_minutes = _Cache(_minute)
_calls = _Cache(_call_and_station)
_modes = _Cache(fields.parse_mode)
_reports = _Cache(fields.parse_report)
_serials = _Cache(fields.parse_serial)
_sent_serials = _Cache(fields.parse_sent_serial)
_exchanges = _Cache(fields.parse_call)
_locators = _Cache(fields.parse_locator)


def read_tidy_records(lines: Iterator[Line], qsos: list[Qso]) -> Line | None:
    """Add records to `qsos` up to the first line that needs a closer look, and return that line.

    Nearly every line of a contest passes here, so the loop calls no function of ours.
    """
    for number, text in lines:
        try:
            day, time, call, mode, sent, sent_serial, received, serial, exchange, locator, _ = (
                text.split(";", _FIELDS)
            )
        except ValueError:
            return number, text
        minute, locator = _minutes[f"{day};{time}"], _locators[locator]
        sent, received = _reports[sent], _reports[received]
        if minute is None or not (locator and sent and received):
            return number, text
        call, station = _calls[call]
        qso = Qso(
            number, text, minute, call, station, _modes[mode],
            sent, _sent_serials[sent_serial],
            received, _serials[serial], exchange and _exchanges[exchange], locator,
        )  # fmt: skip
        qsos.append(qso)
    return None


def starts_like_record(text: str) -> bool:
    return bool(_DATE_AND_MORE.match(text))


def read_untidy_record(number: int, text: str) -> Qso:
    """Whatever can be read of any line."""
    cells = _cells(text)
    if _GROUP.fullmatch(cells[4]) and _GROUP.fullmatch(cells[5]):  # and no field for the serials
        cells = [*cells[:5], "", cells[5], "", *cells[6:9]]
    if not _locators[cells[9]]:
        _move_locator(cells)
    call, station = _calls[cells[2]]
    mode = _modes[cells[3]]
    sent, sent_serial = _report_and_serial(cells[4], cells[5], mode)
    received, serial = _report_and_serial(cells[6], cells[7], mode)
    return Qso(
        line=number,
        text=text if text.isprintable() else clip(text, 200),
        minute=_minutes[f"{cells[0]};{cells[1]}"],
        call=call,
        station=station,
        mode=mode,
        sent_report=_reports[sent],
        sent_serial=_sent_serials[sent_serial],
        received_report=_reports[received],
        received_serial=_serials[serial],
        exchange=_exchanges[cells[8]],
        locator=_locators[cells[9]],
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


def _move_locator(cells: list[str]) -> None:
    """A locator typed after the serial, or pushed one field aside by a semicolon."""
    for index in (8, 10, 7):
        rest, locator = cells[index][:-6], fields.parse_locator(cells[index][-6:])
        if locator:
            cells[index], cells[9] = rest.strip(" /-"), locator
            return


def _report_and_serial(report: str, serial: str, mode: str) -> tuple[str, str]:
    """Part `59001` or `599 001`, in whichever of the two fields it was typed."""
    group = report or serial
    if not _GROUP.fullmatch(group):
        return report, serial
    words = re.split("[ /-]+", group)
    if len(words) == 1:
        # In 599001 the third digit is a tone; in 591001 on phone, it is the serial's thousands.
        third = group[2]
        is_tone = len(group) > 5 and third != "0" and (third > "2" or mode == "2")
        length = 3 if is_tone or third.isalpha() else 2
        words = [group[:length], group[length:]]
    return words[0], serial if report and serial else words[1]
