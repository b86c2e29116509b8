"""Read a report's band lines and its total."""

import re

from msgspec import Struct

from bot.formats.challenge.rows import ReportRow
from bot.formats.contact_details import has_contact_details
from bot.formats.problem import Phrase, Problem, error, warning
from bot.formats.report import BandLine
from bot.formats.text import clip, parse_whole
from bot.radio.band import BANDS, HF, find_band, parse_band
from bot.radio.coefficient import coefficient_of

# The columns after the band. The claims are recomputed; the others are taken on trust.
_COLUMNS = ("m1", "m2", "m3", "stations", "departments", "squares", "coefficient", "points")
_CLAIMS = ("stations", "coefficient", "points", "total")
_UP_TO_SQUARES = _COLUMNS.index("squares") + 1
_LARGEST_COUNT = 99_999
_DECIMALS = (".000", ",000")  # 10.000 stations may well be ten, shown with three decimals
_NOTHING = ("", "-", "–", "—", "/")


class Figures(Struct):
    """The figures of one band line. A figure that could not be read is None."""

    line: int
    band: str | None
    values: dict[str, int | None]

    @property
    def months(self) -> list[int | None]:
        return [self.values.get(column) for column in _COLUMNS[:3]]

    def band_line(self) -> BandLine | None:
        first, second, third = self.months
        departments, squares = self.values.get("departments"), self.values.get("squares")
        if first is None or second is None or third is None:
            return None
        if self.band is None or departments is None or squares is None:
            return None
        return BandLine(
            line=self.line,
            band=self.band,
            months=(first, second, third),
            departments=departments,
            squares=squares,
            claimed_stations=self.values["stations"],
            claimed_coefficient=self.values["coefficient"],
            claimed_points=self.values["points"],
        )


def band_of(cell: str) -> str | None:
    """Return the band in a cell. Art. 14.2 gives the top bands in GHz, so 146 is not 2 m."""
    band = "146G" if parse_whole(cell) == 146 else find_band(cell)
    return band if band in BANDS else None


def is_band_row(row: ReportRow) -> bool:
    """Return whether a row is a band line, even a faulty one, and not part of a signature."""
    if row.is_total:
        return False
    if not parse_band(row.filled[0]):  # a title may mention a band, among other words
        if row.is_tabular:
            return row.numbers >= 3
        is_long = row.numbers >= len(_COLUMNS)
        return is_long and not has_contact_details(row.text, by_shape_only=True)
    return row.is_tabular or row.numbers >= 4 or (row.separator == "," and len(row.cells) > 6)


def is_short_wave(row: ReportRow) -> bool:
    """Return whether a row is for an HF band. Most bare numbers are slips or counts instead."""
    cell = row.filled[0]
    if cell.isdigit():
        return cell in ("7", "14", "18", "21", "27", "28", "29")
    band = find_band(cell)
    return band == HF or (band is not None and band not in BANDS and float(band) < 30)


def read_figures(file: str, row: ReportRow, indent: int) -> tuple[Figures, list[Problem]]:
    """Read a band line. An empty cell beyond the table's `indent` is a forgotten band."""
    has_every_column = len(row.filled) > len(_COLUMNS)
    start = row.indent if has_every_column else min(indent, row.indent)
    written_band, *cells = row.cells[start:]
    band = band_of(written_band)
    problems = [] if band else [error(file, row.line, "report-band", found=clip(written_band))]
    values: dict[str, int | None] = {}
    for column, cell in zip(_COLUMNS, cells + [""] * len(_COLUMNS), strict=False):
        values[column], faults = _read_number(file, row.line, column, cell)
        problems += faults
    figures = Figures(row.line, band, values)
    if not _columns_line_up(figures, cells):
        problems.append(error(file, row.line, "report-columns", found=clip(row.text)))
        figures.values = {}
    return figures, problems


def read_total(file: str, row: ReportRow) -> tuple[int | None, list[Problem]]:
    """Read the total. A spreadsheet has it in the last column, after the other columns' sums."""
    label, *cells = row.filled
    if row.separator == " " or not cells:
        cells = [re.sub(r"^[^0-9-]*", "", " ".join([label, *cells])).rstrip(":")]
    written = next((cell for cell in reversed(cells) if parse_whole(cell) is not None), cells[-1])
    return _read_number(file, row.line, "total", written)


def _read_number(file: str, line: int, column: str, cell: str) -> tuple[int | None, list[Problem]]:
    is_claim = column in _CLAIMS
    if cell in _NOTHING:
        return None if is_claim else 0, []
    number = parse_whole(cell.lstrip("xX×*") if column == "coefficient" else cell)
    values = {"found": clip(cell), "column": Phrase(f"report-column-{column}")}
    if number is None and is_claim:
        return None, [warning(file, line, "report-claim-unreadable", **values)]
    if number is not None and number < 0:
        return None, [error(file, line, "report-negative", **values)]
    if number is None or (not is_claim and (number > _LARGEST_COUNT or cell.endswith(_DECIMALS))):
        return None, [error(file, line, "report-number", **values)]
    return number, []


def _columns_line_up(figures: Figures, cells: list[str]) -> bool:
    """Return False if a cell too few or too many seems to have shifted the figures."""
    filled = [index for index, cell in enumerate(cells) if cell]
    if any(parse_whole(cell) is not None for cell in cells[len(_COLUMNS) :]):
        return False
    if not filled or filled[-1] >= len(_COLUMNS) - 1:
        return True
    if filled[-1] < _UP_TO_SQUARES - 1 and len(cells) < len(_COLUMNS):
        return not any(figures.values.values())
    # With no points at its end, a line must show by its other claims that nothing has slipped.
    stations, coefficient = figures.values["stations"], figures.values["coefficient"]
    sum_fits = None in figures.months or stations in (None, sum(filter(None, figures.months)))
    return sum_fits and (not figures.band or coefficient in (None, coefficient_of(figures.band)))
