"""Find the reports in a text, among titles, column headings, greetings and signatures."""

from msgspec import Struct

from bot.formats.challenge.figures import band_of, is_band_row
from bot.formats.challenge.header import Header, parse_form_header, parse_header
from bot.formats.challenge.rows import Row, rows_of

# Far more than a report and the longest mail around it; a bound on the work for any other text.
_MOST_ROWS = 1000


class RawReport(Struct):
    """One report's rows, sorted but not yet checked."""

    header: Header | None = None
    bands: list[Row] = []
    total: Row | None = None
    skipped: list[Row] = []  # inside the table, with a figure, and yet no band line

    @property
    def line(self) -> int:
        if self.header:
            return self.header.row.line
        return self.bands[0].line if self.bands else 1

    @property
    def is_plausible(self) -> bool:
        """Whether someone meant it as a report. A mail that names a quarter and a call is not."""
        if self.header:
            return bool(self.bands) or (self.header.known >= 3 and self.header.row.is_tabular)
        return any(_is_full_band_row(row) for row in self.bands)


def find_raw_reports(text: str) -> list[RawReport]:
    raw_reports = [RawReport()]
    above: list[Row] = []  # the rows since the last one that belongs to a table
    for row in rows_of(text, _MOST_ROWS):
        raw = raw_reports[-1]
        is_total = row.is_total and raw.bands and not raw.total
        if not is_total and (not is_band_row(row) or parse_header(row)):
            above.append(row)
            continue
        header = None if is_total else _best_header(above)
        if raw.bands and header and header.known >= 3:
            raw = RawReport()
            raw_reports.append(raw)
        if not raw.bands:
            raw.header = header
        elif not raw.total:
            raw.skipped += [other for other in above if any(map(str.isdigit, other.text))]
        if is_total:
            raw.total = row
        else:
            raw.bands.append(row)
        above = []
    if not raw_reports[-1].bands:
        raw_reports[-1].header = _best_header(above)
    return [raw for raw in raw_reports if raw.is_plausible]


def _best_header(rows: list[Row]) -> Header | None:
    """A title may name the quarter and the call too: a line with separators is the real one."""
    headers = filter(None, [*map(parse_header, reversed(rows)), parse_form_header(rows)])
    return max(headers, key=_likelihood, default=None)


def _likelihood(header: Header) -> tuple[bool, int]:
    return header.row.is_tabular and header.known >= 3, header.known


def _is_full_band_row(row: Row) -> bool:
    return bool(band_of(row.filled[0])) and len(row.cells) >= 7 and row.numbers >= 4
