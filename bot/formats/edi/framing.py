"""Cut a text into logs, and each log into its header, remarks and records."""

import re
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from bot.formats.edi.records import read_tidy_records, read_untidy_record, starts_like_record
from bot.formats.log import Qso
from bot.formats.text import NumberedLine, numbered_lines

# Met after the records, one of these opens another log; a claim there belongs to the same one.
_OPENING_KEYS = frozenset({"tname", "tdate", "pcall", "pwwlo", "psect", "pband"})
_KEYS = _OPENING_KEYS | {
    *("pexch", "padr1", "padr2", "pclub", "mope1", "mope2"),
    *("rname", "rcall", "radr1", "radr2", "rpoco", "rcity", "rcoun", "rphon", "rhbbs"),
    *("stxeq", "spowe", "srxeq", "sante", "santh"),
    *("cqsos", "cqsop", "cwwls", "cwwlb", "cexcs", "cexcb", "cdxcs", "cdxcb", "ctosc", "codxc"),
}
_PADDING = ' \t"\N{NO-BREAK SPACE}'
_KEY_LENGTH = 5
_LOOSE_LINE = re.compile(r'[\s"]*([A-Za-z] ?[A-Za-z12]{3,12})(?:[\s"]*([=:])[=:>]?|[\s";,]+)(.*)')
_FILLER = _PADDING + ";,|"
_MARKER = re.compile(
    r"\[ ?(?:(?P<start>REG[1IL]TEST)|(?P<remarks>REMARKS?)|(?P<end>END)|QSO ?RECORDS?)"
    r'[\s"]*(?:(?:[;,:\t][\s"]*|(?=[0-9]))(?P<count>[0-9]{1,9})?.*|\]\W*)?',
    re.IGNORECASE,
)
_LOG_SIGN = re.compile(
    r'^(?:[^\S\n]|"){0,40}(?:\[ ?REG[1IL]TEST|\[ ?QSO ?RECORDS|P(?:CALL|WWLO)[^\S\n]*[=:])',
    re.IGNORECASE | re.MULTILINE,
)


class RawLog(Struct):
    """One log's lines, sorted but not yet checked."""

    line: int
    header: dict[str, NumberedLine] = {}  # by lower-case key: its first value that is not empty
    repeats: dict[str, NumberedLine] = {}  # a later, different value
    remarks: list[str] = []
    qsos: list[Qso] = []
    declared: int = 0
    records_line: int | None = None
    empty_records: int = 0
    stops_in_record: bool = False
    last_header_line: int | None = None  # set if the text ends there, before any record

    @property
    def lacks_records(self) -> bool:
        return len(self.qsos) + self.empty_records < self.declared

    def value(self, key: str) -> str:
        return self.header[key][1] if key in self.header else ""

    def line_of(self, key: str) -> int:
        """Return the line that holds the key, or else the log's first line."""
        return self.header[key][0] if key in self.header else self.line


def has_log(text: str) -> bool:
    return bool(_LOG_SIGN.search(text))


def parse_key(text: str, in_header: bool) -> tuple[str, str] | None:
    """Return a header line's lower-case key and its value, still padded, or None.

    Within the header, `PCall: F5XYZ`, `PCall F5XYZ` and `SPower=50` are keys too. Elsewhere such
    a line is more likely a sentence, unless it can open a log.
    """
    key, equals, value = text.partition("=")
    key = key.strip(_PADDING).lower()
    if equals and key in _KEYS:
        return key, value.lstrip("=:")
    match = _LOOSE_LINE.match(text) if in_header or ":" in text else None
    if not match:
        return None
    key = match[1].replace(" ", "").lower()
    if in_header and match[2]:
        key = key[:_KEY_LENGTH]
    if key in _KEYS and (in_header or (match[2] and key in _OPENING_KEYS)):
        return key, match[3]
    return None


def find_raw_logs(text: str, most_qsos: int) -> Iterator[RawLog]:
    """Yield the logs in a text. A log with more than `most_qsos` QSOs is not read in full."""
    lines = numbered_lines(text)
    sorter, found_any = _LineSorter(most_qsos), False
    while line := sorter.next_line(lines):
        raw = sorter.raw
        sorter.take(*line)
        if sorter.raw is not raw and _is_log(raw):
            found_any = True
            yield raw
    last = sorter.raw
    last.stops_in_record = _stops_in_record(last, text)
    in_marker = text.rfind("[") > max(text.rfind("]"), text.rfind("\n"))
    if not last.qsos and (sorter.is_before_records or (last.records_line and in_marker)):
        last.last_header_line = text.rstrip().count("\n") + 1
    if _is_log(last) or (last.last_header_line and (last.header or not found_any)):
        yield last


def _stops_in_record(raw: RawLog, text: str) -> bool:
    """Return whether the text ends, with no line end, in the middle of a record."""
    last_line = text[text.rfind("\n") + 1 :].strip()
    if not raw.qsos or not last_line:
        return False
    last = raw.qsos[-1]
    if last.text.strip() != last_line:  # too short to pass for a record: a piece of its date?
        return last_line[0].isdigit() and last.text.lstrip().startswith(last_line[:4])
    if last.locator and len(raw.qsos) == raw.declared:
        return False
    if len(raw.qsos) == 1:
        return not last.locator and last_line.count(";") < 10
    return last_line.count(";") < raw.qsos[-2].text.count(";")


def _is_log(raw: RawLog) -> bool:
    return bool(raw.qsos or raw.records_line or raw.header.keys() & {"pcall", "pwwlo"})


class _LineSorter:
    """Sorts lines into a RawLog. Any marker may be missing, so a line's look counts too."""

    def __init__(self, most_qsos: int) -> None:
        self._most_qsos = most_qsos
        self.raw = RawLog(1)
        self._section: Literal["outside", "header", "remarks", "records"] = "outside"
        # Text among the records is a broken QSO if a record follows, and else a signature.
        self._odd_lines: list[NumberedLine] = []

    @property
    def is_before_records(self) -> bool:
        return self._section in ("header", "remarks") and not self.raw.records_line

    def next_line(self, lines: Iterator[NumberedLine]) -> NumberedLine | None:
        if self._section == "records" and not self._odd_lines:
            return read_tidy_records(lines, self.raw.qsos)
        return next(lines, None)

    def take(self, number: int, text: str) -> None:
        if key_and_value := parse_key(text, self._section == "header"):
            self._take_key(number, *key_and_value)
        elif marker := _MARKER.fullmatch(text.strip(_PADDING)):
            self._take_marker(number, marker)
        elif len(self.raw.qsos) + len(self._odd_lines) > self._most_qsos:
            self._flush_odd_lines()
        elif starts_like_record(text) and (self._section != "outside" or self.raw.header):
            self._take_record(number, text)
        elif self._section == "records":
            self._take_odd_record(number, text)
        elif self._section == "remarks":
            self.raw.remarks.append(text.rstrip(";\t"))

    def _open(self, number: int) -> None:
        self.raw, self._section, self._odd_lines = RawLog(number), "header", []

    def _take_key(self, number: int, key: str, value: str) -> None:
        if self._section != "header" and key in _OPENING_KEYS:
            raw = self.raw
            if not raw.header or ((raw.qsos or raw.records_line) and key in raw.header):
                self._open(number)
        known, value = self.raw.header.get(key), value.strip(_FILLER)
        if not known or not known[1]:
            self.raw.header[key] = number, value
        elif value and value.upper() != known[1].upper():
            self.raw.repeats.setdefault(key, (number, value))

    def _take_marker(self, number: int, marker: re.Match[str]) -> None:
        self._odd_lines = []
        if marker["start"]:
            self._open(number)
        elif marker["remarks"]:
            self._section = "remarks"
        elif marker["end"]:
            self._section = "outside"
        else:
            self._open_records(number, int(marker["count"] or 0))

    def _open_records(self, number: int, declared: int) -> None:
        raw = self.raw
        if not raw.records_line:
            # What looked like records above the marker were QSOs quoted in the remarks.
            raw.remarks += [qso.text for qso in raw.qsos]
            raw.qsos.clear()
            raw.records_line = number
        raw.declared += declared
        self._section = "records"

    def _take_record(self, number: int, text: str) -> None:
        self._flush_odd_lines()
        self.raw.qsos.append(read_untidy_record(number, text))
        self._section = "records"

    def _flush_odd_lines(self) -> None:
        self.raw.qsos += [read_untidy_record(*line) for line in self._odd_lines]
        self._odd_lines = []

    def _take_odd_record(self, number: int, text: str) -> None:
        content = text.strip(_FILLER)
        if not content:
            self.raw.empty_records += ";" in text
        elif content.startswith(("[", "#", "//")) or not any(map(str.isalnum, content)):
            return
        elif content.count(";") >= 3 or read_untidy_record(number, text).minute:
            if any(map(str.isdigit, content)):  # else the headings of a spreadsheet's columns
                self._take_record(number, text)
        else:
            self._odd_lines.append((number, text))
