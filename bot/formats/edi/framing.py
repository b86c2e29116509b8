"""Cut a text into logs, and each log into its header, remarks and records."""

import re
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from bot.formats.edi.records import read_tidy_records, read_untidy_record, starts_like_record
from bot.formats.log import Qso
from bot.formats.text import Line, numbered_lines

# Met after the records, one of these opens another log; a claim there belongs to the same one.
_OPENING_KEYS = frozenset({"tname", "tdate", "pcall", "pwwlo", "psect", "pband"})
_KEYS = _OPENING_KEYS | {
    *("pexch", "padr1", "padr2", "pclub", "mope1", "mope2"),
    *("rname", "rcall", "radr1", "radr2", "rpoco", "rcity", "rcoun", "rphon", "rhbbs"),
    *("stxeq", "spowe", "srxeq", "sante", "santh"),
    *("cqsos", "cqsop", "cwwls", "cwwlb", "cexcs", "cexcb", "cdxcs", "cdxcb", "ctosc", "codxc"),
}
_PADDING = ' \t"\N{NO-BREAK SPACE}'
_FILLER = _PADDING + ";,|"
_MARKER = re.compile(
    r"\[ ?(?:(?P<start>REG[1IL]TEST)|(?P<remarks>REMARKS?)|(?P<end>END)|QSO ?RECORDS?)"
    r'[\s"]*(?:(?:[;,:\t][\s"]*|(?=[0-9]))(?P<count>[0-9]{1,9})?.*|\]\W*)?',
    re.IGNORECASE,
)
_LOG_SIGN = re.compile(
    r'^(?:[^\S\n]|"){0,40}(?:\[ ?REG[1IL]TEST|\[ ?QSO ?RECORDS|P(?:CALL|WWLO)[^\S\n]*=)',
    re.IGNORECASE | re.MULTILINE,
)


class Draft(Struct):
    """One log's lines, sorted but not yet checked."""

    line: int
    header: dict[str, Line] = {}  # by lower-case key: its first value that is not empty
    repeats: dict[str, Line] = {}  # a later, different value
    remarks: list[str] = []
    qsos: list[Qso] = []
    declared: int = 0
    records_line: int | None = None
    empty_records: int = 0

    def value(self, key: str) -> str:
        return self.header[key][1] if key in self.header else ""

    def line_of(self, key: str) -> int:
        """Where the key is, or else where the log starts."""
        return self.header[key][0] if key in self.header else self.line


def has_log(text: str) -> bool:
    return bool(_LOG_SIGN.search(text))


def find_drafts(text: str, most_qsos: int) -> Iterator[Draft]:
    """A log with more than `most_qsos` is not read in full."""
    lines = numbered_lines(text)
    framer = _Framer(most_qsos)
    while line := (
        read_tidy_records(lines, framer.draft.qsos) if framer.in_records else next(lines, None)
    ):
        draft = framer.draft
        framer.take(*line)
        if framer.draft is not draft and _has_substance(draft):
            yield draft
    if _has_substance(framer.draft):
        yield framer.draft


def _has_substance(draft: Draft) -> bool:
    return bool(draft.qsos or draft.records_line or draft.header.keys() & {"pcall", "pwwlo"})


class _Framer:
    """Takes lines one by one. Any marker may be missing, so the look of a line counts too."""

    def __init__(self, most_qsos: int) -> None:
        self._most_qsos = most_qsos
        self.draft = Draft(1)
        self._section: Literal["outside", "header", "remarks", "records"] = "outside"
        # Text among the records is a broken QSO if a record follows, and else a signature.
        self._strays: list[Line] = []

    @property
    def in_records(self) -> bool:
        return self._section == "records" and not self._strays

    def take(self, number: int, text: str) -> None:
        key, equals, value = text.partition("=")
        key = key.strip(_PADDING).lower()
        if equals and key in _KEYS:
            self._take_key(number, key, value.strip(_FILLER))
        elif marker := _MARKER.fullmatch(text.strip(_PADDING)):
            self._take_marker(number, marker)
        elif len(self.draft.qsos) + len(self._strays) > self._most_qsos:
            self._flush_strays()
        elif starts_like_record(text) and (self._section != "outside" or self.draft.header):
            self._take_record(number, text)
        elif self._section == "records":
            self._take_odd_record(number, text)
        elif self._section == "remarks":
            self.draft.remarks.append(text.rstrip(";\t"))

    def _open(self, number: int) -> None:
        self.draft, self._section, self._strays = Draft(number), "header", []

    def _take_key(self, number: int, key: str, value: str) -> None:
        if self._section != "header" and key in _OPENING_KEYS:
            draft = self.draft
            if not draft.header or ((draft.qsos or draft.records_line) and key in draft.header):
                self._open(number)
        known = self.draft.header.get(key)
        if not known or not known[1]:
            self.draft.header[key] = number, value
        elif value and value.upper() != known[1].upper():
            self.draft.repeats.setdefault(key, (number, value))

    def _take_marker(self, number: int, marker: re.Match[str]) -> None:
        self._strays = []
        if marker["start"]:
            self._open(number)
        elif marker["remarks"]:
            self._section = "remarks"
        elif marker["end"]:
            self._section = "outside"
        else:
            self._open_records(number, int(marker["count"] or 0))

    def _open_records(self, number: int, declared: int) -> None:
        draft = self.draft
        if not draft.records_line:
            # What looked like records above the marker were QSOs quoted in the remarks.
            draft.remarks += [qso.text for qso in draft.qsos]
            draft.qsos.clear()
            draft.records_line = number
        draft.declared += declared
        self._section = "records"

    def _take_record(self, number: int, text: str) -> None:
        self._flush_strays()
        self.draft.qsos.append(read_untidy_record(number, text))
        self._section = "records"

    def _flush_strays(self) -> None:
        self.draft.qsos += [read_untidy_record(*line) for line in self._strays]
        self._strays = []

    def _take_odd_record(self, number: int, text: str) -> None:
        content = text.strip(_FILLER)
        if not content:
            self.draft.empty_records += ";" in text
        elif content.startswith(("[", "#", "//")) or not any(map(str.isalnum, content)):
            return
        elif content.count(";") >= 3 or read_untidy_record(number, text).minute:
            if any(map(str.isdigit, content)):  # else the headings of a spreadsheet's columns
                self._take_record(number, text)
        else:
            self._strays.append((number, text))
