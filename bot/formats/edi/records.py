"""Read QSO records: the tidy ones quickly, and the others with a closer look.

A contest has few distinct values per field, so a tidy record's are cached. An untidy record has
fields that are missing, joined, out of place or oddly separated.
"""

import re
from collections.abc import Iterator
from itertools import count

from bot.formats.edi import fields
from bot.formats.log import Qso
from bot.formats.text import NumberedLine, clip
from bot.radio.callsign import station_of

_FIELDS = 10  # the points and flags that follow are never trusted
_MOST_MISSES = 100_000  # then the caches are emptied: the daemon runs for years
_LONGEST_FIELD = 24
_CELLS = 11  # the ten fields that count, and the one after
_SERIAL, _EXCHANGE, _LOCATOR = 7, 8, 9
_SEPARATORS = ";\t,|"
_DATE_AND_MORE = re.compile(r'[\s"]*[0-9]{6}(?:[0-9]{2})?[\s"]*(?:[;,|]|\s[0-9]{4}\s)')
_GROUP = re.compile(r"(?=.{5}|.. )[1-5][1-9Nn][0-9A-Za-z]?[ /.-]*[0-9]{1,4}")
_DECIBEL_GROUP = re.compile(r"([+-][0-9]{1,2}) ?([0-9]{3})")
_SERIAL_THEN_REPORT = re.compile(r"0[0-9]{2};[3-5][1-9][1-9]?")
_PADDED_SERIAL = re.compile(r"0(?!0+$)[0-9]{2,3}")
_DEFAULT_REPORTS = ("59", "599")
_DIGITAL, _CW = "7", "2"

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


def starts_like_record(text: str) -> bool:
    return bool(_DATE_AND_MORE.match(text))


def read_untidy_record(number: int, text: str) -> Qso:
    """Return a QSO with whatever can be read of the line."""
    cells = _cells(text)
    if not fields.parse_locator(cells[_LOCATOR]):
        if _GROUP.fullmatch(cells[4]) and _GROUP.fullmatch(cells[5]):  # no field for the serials
            cells = [*cells[:5], "", cells[5], "", *cells[6:9]]
        _move_locator(cells)
    cells[4:_LOCATOR] = map(_without_locator, cells[4:_LOCATOR])
    call, mode = fields.parse_call(cells[2]), fields.parse_mode(cells[3])
    exchange = cells[_EXCHANGE]
    sent, sent_serial = _report_and_serial(cells[4], cells[5], mode)
    received, serial = _report_and_serial(cells[6], cells[_SERIAL], mode)
    if not serial.strip(" -0") and (fields.parse_serial(exchange) or _GROUP.fullmatch(exchange)):
        received, serial = _report_and_serial(received, exchange, mode)
        exchange = ""
    return Qso(
        line=number,
        text=text if text.isprintable() else clip(text, 200),
        minute=fields.parse_minute(cells[0], cells[1]),
        call=call,
        station=station_of(call),
        mode=mode,
        sent_report=_report(sent, mode),
        sent_serial=fields.parse_sent_serial(sent_serial),
        received_report=_report(received, mode),
        received_serial=fields.parse_serial(serial),
        exchange=fields.parse_call(exchange),
        locator=fields.parse_locator(cells[_LOCATOR]),
    )


def _cells(text: str) -> list[str]:
    """Return a line's first cells, whichever separator a spreadsheet has given it."""
    separator = ";" if text.count(";") >= _LOCATOR else max(_SEPARATORS, key=text.count)
    cells = text.replace('"', "").split(separator if separator in text else None)
    if separator not in text and not starts_like_record(text):
        cells = []
    return ([cell.strip() for cell in cells[:_CELLS]] + [""] * _CELLS)[:_CELLS]


def _move_locator(cells: list[str]) -> None:
    """Put back a locator that was typed after the serial, or pushed aside by a semicolon."""
    if fields.parse_locator(cells[_LOCATOR]):
        return
    for index in (_EXCHANGE, _LOCATOR + 1, _SERIAL, _LOCATOR):
        if locator := fields.parse_locator(cells[index][-6:]):
            cells[index] = cells[index][:-6].strip(" /-")
            displaced, cells[_LOCATOR] = cells[_LOCATOR], locator
            # After a locator that came early, a number is the points, unless padded as serials are.
            if index == _SERIAL and cells[_EXCHANGE].isdigit():
                displaced, cells[_EXCHANGE] = cells[_EXCHANGE], ""
            if index >= _LOCATOR or _PADDED_SERIAL.fullmatch(displaced):
                cells[_EXCHANGE] = cells[_EXCHANGE] or displaced
            return


def _without_locator(cell: str) -> str:
    """Return a cell without the locator of an exchange typed whole, as `59001JN18DU`."""
    is_group = cell[:2].isdigit() and fields.parse_locator(cell[-6:])
    return cell[:-6].strip(" /-") if is_group else cell


def _report(field: str, mode: str) -> str:
    """Return a signal report, with the sign that a spreadsheet drops from +3 dB."""
    is_unsigned = mode == _DIGITAL and re.fullmatch("0?[0-9]", field)
    return fields.parse_report("+" + field if is_unsigned else field)


def _report_and_serial(report: str, serial: str, mode: str) -> tuple[str, str]:
    """Split `59001` or `599 001`, in whichever of the two fields it was typed, or in both."""
    if _SERIAL_THEN_REPORT.fullmatch(f"{report};{serial}"):
        return serial, report
    report, joined_serial = _split_group(report, mode) or (report, "")
    if group := _split_group(serial, mode, report):
        typed_report, serial = group
        # Beside a group typed whole, a 59 is only what the logger fills in by itself.
        if not report or (report in _DEFAULT_REPORTS and typed_report[:2] != "59"):
            report = typed_report
    return report, serial or joined_serial


def _split_group(field: str, mode: str, report: str = "") -> tuple[str, str] | None:
    """Split a report joined to a serial, or return None. The field may repeat `report`."""
    if decibels := _DECIBEL_GROUP.fullmatch(field):
        return decibels[1], decibels[2]
    repeats_report = len(report) >= 2 and field.startswith(report) and len(field) <= len(report) + 3
    if repeats_report and (fields.parse_serial(field) or 0) > fields.HIGHEST_LIKELY_SERIAL:
        return report, field.removeprefix(report)
    if not _GROUP.fullmatch(field):
        return None
    words = re.split("[ /.-]+", field)
    if len(words) > 1:
        return None if field.endswith(".0") else (words[0], words[1])  # 125.0 is a spreadsheet's
    # In 599001 the third digit is a tone; in 591001 on phone, it is the serial's thousands.
    third = field[2]
    is_tone = len(field) > 5 and third != "0" and (third > "2" or mode == _CW)
    length = 3 if is_tone or third.isalpha() else 2
    return field[:length], field[length:]
