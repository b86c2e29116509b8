"""Read a report's first line: quarter, year, call and department."""

import re

from msgspec import Struct

from bot.formats.challenge.rows import ReportRow
from bot.formats.problem import Problem, error
from bot.formats.text import clip, fold
from bot.radio.callsign import find_call, station_of
from bot.radio.department import parse_department

_ORDINALS = {"PREMIER": "1", "DEUXIEME": "2", "SECOND": "2", "TROISIEME": "3", "QUATRIEME": "4"}
_NTH = r"(?:ER|E|I?EME|ND|O|°)?"
_QUARTER = re.compile(rf"(?:T|Q|TRIM|TRIMESTRE)0?([0-9])|0?([0-9]){_NTH}(?:T|Q|TR|TRIM|TRIMESTRE)")
_QUARTER_IN_TEXT = re.compile(
    rf"(?:(?<![A-Z0-9])|(?<=20[0-9]{{2}}))(?:(?:[0-9] ?{_NTH}|{'|'.join(_ORDINALS)}) ?"
    r"(?:TRIMESTRE|TRIM|TR|T|Q)(?![A-Z])|(?:TRIMESTRE|TRIM|T|Q)[ .:]*[0-9](?![A-Z0-9]))"
)
_YEAR_IN_TEXT = re.compile(r"(?<![0-9])20[0-9]{2}(?![0-9])")
_NUMBER_IN_TEXT = re.compile(r"(?<![\w/])(?:[0-9]{1,3}|2[AB])(?![\w/])")
_LABEL = re.compile(r"(?:TRIMESTRE|ANNEE|INDICATIF|DEPARTEMENT|DEPT?|DPT)\.? ?:? ?")
_FORM_FIELDS = tuple(
    re.compile(rf'\b{label}[\s:;,"]+([^\s;,"]+)')
    for label in ("TRIMESTRE", "ANNEE", "INDICATIF", "(?:DEPARTEMENT|DEPT)")
)
_FIELDS = ("quarter", "year", "call", "department")


class Header(Struct, frozen=True):
    """A report's first line. A value that could not be read is None."""

    row: ReportRow
    written: tuple[str, ...]
    quarter: int | None
    year: int | None
    call: str | None
    department: str | None

    @property
    def values(self) -> tuple[object, ...]:
        return self.quarter, self.year, self.call, self.department

    @property
    def known(self) -> int:
        return len(_FIELDS) - self.values.count(None)


def parse_header(row: ReportRow) -> Header | None:
    """Return the row as a report's first line, or None. Figures alone never make that line."""
    by_cells = _header_by_cells(row) if len(row.filled) <= 2 * len(_FIELDS) else None
    if by_cells and by_cells.known == len(_FIELDS):
        return by_cells
    by_words = _header_by_words(row)
    to_beat = by_cells.known if by_cells else 2
    return by_words if by_words and by_words.known > to_beat else by_cells


def _header_by_words(row: ReportRow) -> Header | None:
    """Read a header with several values in a cell, as `3T 2026` or `F5XYZ 31`, by their shapes."""
    text = fold(" ".join(row.filled))
    quarters, years = _QUARTER_IN_TEXT.findall(text), _YEAR_IN_TEXT.findall(text)
    if len(quarters) != 1 or len(years) > 1:
        return None
    rest = _YEAR_IN_TEXT.sub(" ", text.replace(quarters[0], " T ", 1))
    if not years and (short_year := re.search(r" T [-/]?([0-9]{2})\b", rest)):  # 3T26
        years, rest = [short_year[1]], rest.replace(short_year[0], " ")
    rest = _LABEL.sub(" ", rest.replace(" T ", " ", 1))
    numbers = _NUMBER_IN_TEXT.findall(rest)
    if len(numbers) > 1:
        return None
    call = find_call(_NUMBER_IN_TEXT.sub(" ", rest))
    # Before the call, a number may be the 73 of a greeting.
    after_call = rest.partition(station_of(call)[-2:] or " ")[2]
    department = numbers[0] if numbers and (row.is_tabular or numbers[0] in after_call) else ""
    return _header(row, [quarters[0], "".join(years), call, department])


def _header_by_cells(row: ReportRow) -> Header | None:
    cells = row.cells[row.indent :]
    quarter = next((cell for cell in cells if _QUARTER.fullmatch(_compact(cell))), "")
    call = next((cell for cell in cells if cell and _call(cell) and cell != quarter), "")
    if not (quarter or call):
        return None
    year = next((cell for cell in cells if len(cell) >= 4 and _year(cell)), "")
    # Those three are known by their shape; a cell with none of them is known by its place.
    written = [quarter, year, call, ""]
    others = [(place, cell) for place, cell in enumerate(cells) if cell and cell not in written]
    after_call = [other for other in others if call and other[0] > cells.index(call)]
    if after_call or (others and (_department(others[-1][1]) or len(others) > 1)):
        department = after_call[0] if after_call else others[-1]
        others.remove(department)
        written[-1] = department[1]
    gaps = [index for index, cell in enumerate(written[:-1]) if not cell]
    for index, (_, cell) in zip(gaps, others, strict=False):
        written[index] = cell
    return _header(row, written)


def parse_form_header(rows: list[ReportRow]) -> Header | None:
    """Read the header of art. 14.1's form in a spreadsheet, where each value follows its label."""
    texts = [fold(row.text) for row in rows]
    found = [next(filter(None, map(field.search, texts)), None) for field in _FORM_FIELDS]
    written = [match[1] if match else "" for match in found]
    labelled = [row for row, text in zip(rows, texts, strict=True) if _LABEL.search(text)]
    return _header(labelled[0], written) if labelled else None


def header_problems(file: str, header: Header) -> list[Problem]:
    return [
        error(file, header.row.line, f"report-{field}", found=clip(written))
        for field, written, value in zip(_FIELDS, header.written, header.values, strict=True)
        if value is None
    ]


def _header(row: ReportRow, written: list[str]) -> Header | None:
    """Return the header that these four cells make, if at least two of them can be read."""
    quarter, year, call, department = written
    values = _quarter(quarter), _year(year), _call(call), _department(department)
    header = Header(row, tuple(written), *values)
    return header if header.known >= 2 else None


def _quarter(cell: str) -> int | None:
    match = _QUARTER.fullmatch(_compact(cell))
    digit = (match[1] or match[2]) if match else _unlabelled(cell)
    return int(digit) if digit in ("1", "2", "3", "4") else None


def _year(cell: str) -> int | None:
    match = re.fullmatch(r"(19[5-9][0-9]|2[ ,.]?0[0-9]{2}|[0-9]{2})(?:[.,]0+)?", _unlabelled(cell))
    if not match:
        return None
    year = int(re.sub("[ ,.]", "", match[1]))
    return year if year > 100 else 2000 + year


def _call(cell: str) -> str | None:
    """Return the call in a cell. `Le 3 octobre` and `T3 2026` would be calls without spaces."""
    text = _unlabelled(cell.replace("ø", "0"))
    is_date = re.match(r"[TQ][0-9][ -]|\w+ [0-9]+ \w{4}", text)
    return None if is_date else find_call(text) or None


def _department(cell: str) -> str | None:
    return parse_department(re.sub(r"[.,]0+$", "", _unlabelled(cell)))


def _unlabelled(cell: str) -> str:
    return _LABEL.sub("", fold(cell), count=1).strip()


def _compact(cell: str) -> str:
    text = re.sub(r"[\s.:]", "", fold(cell))
    return re.sub("|".join(_ORDINALS), lambda word: _ORDINALS[word[0]], text)
