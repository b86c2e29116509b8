"""A report in the form of art. 14.2."""

from bot.formats.report import Report

# No reader takes it for a value, so a report sent back unfinished is refused, never misread.
_BLANK = "???"


def report_text(report: Report) -> str:
    """With the figures that it claims."""
    quarter, call, department = f"{report.quarter}T", report.call, report.department
    lines = [write_line(quarter, report.year, call or None, department or None)]
    for line in report.lines:
        counts = (*line.months, line.claimed_stations, line.departments, line.squares)
        band = line.band.removesuffix("G")
        lines.append(write_line(band, *counts, line.claimed_coefficient, line.claimed_points))
    lines.append(write_line("Total", report.claimed_total))
    return "\n".join(lines) + "\n"


def write_line(*cells: object) -> str:
    return "".join(f"{_BLANK if cell is None else cell};" for cell in cells)
