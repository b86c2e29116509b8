"""QSO lines in labelled columns, one log above the other, with what differs marked."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from html import escape
from itertools import islice
from operator import ne

from msgspec import Struct

from bot.formats.log import Log, Qso
from bot.radio.callsign import Language, is_call, station_of
from bot.radio.minutes import DAY, from_minute
from bot.render.locale import utc_time
from bot.render.wording import say
from bot.rules.crosscheck.working_log import WINDOW
from bot.rules.logs.alone import missing_fields
from bot.rules.results import ScoredLog
from bot.rules.verdict import Record

MOST_LINES = 12  # in one table
# The cross-check compares the fields in this order, and its verdict names the first that differs.
_COMPARED = {
    "wrong-call": ("call", "locator", "serial", "report", "sent"),
    "wrong-locator": ("locator", "serial", "report"),
    "wrong-serial": ("serial", "report"),
    "wrong-report": ("report",),
}
_DOUBTED = {
    "doubt-likely-miscopy": "call",
    "doubt-locator": "locator",
    "doubt-locator-elsewhere": "locator",
    "doubt-edge-of-period": "time",
}
# What is received in one log is sent in the other, or stands in its header.
_OTHER_SIDE = {
    "time": "time",
    "band": "band",
    "call": "header-call",
    "locator": "header-locator",
    "serial": "sent",
    "report": "sent-report",
    "sent": "serial",
}
_BEFORE_SERIAL = re.compile(r" (?=\[?\d{3})")
_UNPRINTABLE = re.compile(r"[^\w/?.+-]")


class Evidence(Struct):
    """A small table. A row of one cell is a label, and square brackets mark what differs."""

    headings: list[str]
    rows: list[list[str]]
    caption: str = ""

    def __str__(self) -> str:
        rows = [self.headings, *self.rows]
        columns = zip(*(row for row in rows if len(row) > 1), strict=True)
        widths = [max(map(len, column)) for column in columns]
        lines = [" ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join(filter(None, [self.caption, *lines]))

    @property
    def html_rows(self) -> str:
        """Return the rows as escaped HTML. A template would double the time that reports take."""
        label = f'<tr bgcolor="#f3f5f8"><td colspan="{len(self.headings)}">{{}}</td></tr>\n'
        headings = "</th><th>".join(map(escape, self.headings))
        html = f'<tr bgcolor="#dfe7f3" align="left"><th>{headings}</th></tr>\n'
        for row in self.rows:
            cells = escape("\t".join(row)).replace("\t", "</td><td>")
            cells = _BEFORE_SERIAL.sub("\N{NO-BREAK SPACE}", cells)
            html += f"<tr><td>{cells}</td></tr>\n" if row[1:] else label.format(cells)
        return html.replace("[", '<b style="background:#ffdf80">').replace("]", "</b>")


def line_evidence(record: Record, scored: ScoredLog, language: Language = "fr") -> list[Evidence]:
    """Return the table of a line above its partner's, or above the line that it repeats."""
    qso, log, theirs, other = record.qso, scored.log, record.partner, record.partner_log
    if record.verdict == "void":
        return []
    fields = set(missing_fields(qso, log) if record.verdict == "incomplete" else ())
    if record.verdict == "out-of-period":
        fields.add("time")
    elif record.verdict in ("duplicate", "own-station"):
        fields.add("call")
    lines = [(log, qso, fields)]
    if record.verdict == "duplicate":
        same = (line for line in scored.records if line.qso.station == qso.station and line.counts)
        lines += [(log, first.qso, {"call"}) for first in islice(same, 1)]
    elif theirs and other:
        doubted = "wrong-call" if record.doubt else ""  # in doubt, every field matters
        compared = _COMPARED.get(record.verdict) or _COMPARED.get(doubted, ())
        fields |= differences(qso, theirs, other) & {"time", *compared}
        fields |= {"band"} if other.band != log.band else set()
        lines.append((other, theirs, facing(fields)))
    elif record.verdict in _COMPARED:
        fields.add(_COMPARED[record.verdict][0])
    elif record.doubt:
        fields.add(_DOUBTED.get(record.doubt.code, ""))
    return [qso_table(lines, language, dated=record.verdict == "out-of-period")]


def differences(qso: Qso, theirs: Qso, other: Log) -> set[str]:
    """Return the fields of `qso` that the other log's line or header contradicts."""
    pairs = {
        "call": (qso.station, station_of(other.call)),
        "locator": (qso.locator, other.locator),
        "serial": (qso.received_serial, theirs.sent_serial),
        "report": (qso.received_report[:2], theirs.sent_report[:2]),
        "sent": (qso.sent_serial, theirs.received_serial),
    }
    fields = {field for field, (here, there) in pairs.items() if here and there and here != there}
    is_late = qso.minute and theirs.minute and abs(qso.minute - theirs.minute) > WINDOW
    return fields | {"time"} if is_late else fields


def facing(fields: set[str]) -> set[str]:
    """Return the fields of the other log with which these are compared."""
    return {_OTHER_SIDE[field] for field in fields if field in _OTHER_SIDE}


def qso_table(
    lines: Sequence[tuple[Log, Qso, set[str]]], language: Language = "fr", *, dated: bool = False
) -> Evidence:
    """Return the table of these lines, each under the name of its log, with its fields to mark."""
    dated = dated or spans_days([qso.minute for _, qso, _ in lines])
    rows = []
    for log, qso, fields in lines:
        rows += [[_label(log, qso, fields, language)], _cells(qso, fields, dated)]
    return Evidence(say("evidence-headings", language).split("|"), rows)


def versions_table(removed: list[Qso], added: list[Qso], before: int, after: int) -> Evidence:
    """Return the lines that differ between two receipts. In an edited line, the edit is marked."""
    dated = spans_days([qso.minute for qso in removed + added])
    rows = []
    sides = ("version-removed", before, removed, added), ("version-added", after, added, removed)
    for code, receipt, lines, others in sides:
        rows += [[say(code, receipt=receipt)]] if lines else []
        for qso in lines[:MOST_LINES]:
            cells = _cells(qso, (), dated)
            alike = (line for line in others if qso.minute == line.minute or qso.call == line.call)
            other_cells = _cells(next(alike, qso), (), dated)
            rows.append(list(map(marked, cells, map(ne, cells, other_cells))))
        rows += [[say("version-more", count=len(lines) - MOST_LINES)]] if lines[MOST_LINES:] else []
    return Evidence(say("evidence-headings").split("|"), rows)


def _label(log: Log, qso: Qso, fields: Collection[str], language: Language) -> str:
    call = marked(log.call, "header-call" in fields)
    parts = [say("evidence-line", language, call=call, line=qso.line)]
    if "band" in fields:
        parts.append(say("evidence-band", language, band=log.band))
    if "header-locator" in fields:
        parts.append(say("evidence-header", language, locator=log.locator))
    if log.category == "swl":
        heard_with = marked(call_text(qso.exchange), "correspondent" in fields)
        parts.append(say("evidence-heard-with", language, call=heard_with))
    return ", ".join(parts)


def _cells(qso: Qso, fields: Collection[str], dated: bool) -> list[str]:
    written = (qso.text + ";" * 9).split(";")  # shown where a field could not be read
    time = time_text(qso.minute, dated) if qso.minute else " ".join(map(_typed, written[:2]))
    report = qso.received_report or _typed(written[6])
    serial = serial_text(qso.received_serial) if qso.received_serial else _typed(written[7])
    sent_report = marked(qso.sent_report, "sent-report" in fields)
    return [
        marked(time, "time" in fields),
        marked(call_text(qso.call), "call" in fields),
        f"{sent_report} {marked(serial_text(qso.sent_serial), 'sent' in fields)}".strip(),
        f"{marked(report, 'report' in fields)} {marked(serial, 'serial' in fields)}",
        marked(qso.locator or _typed(written[9]), "locator" in fields),
    ]


def _typed(text: str) -> str:
    """Return an unreadable field between guillemets, so that quoted back it is never an order."""
    shown = _UNPRINTABLE.sub("", text)[:10]
    return f"«{shown}»" if shown else "–"


@lru_cache(maxsize=4096)
def call_text(call: str) -> str:
    return call if is_call(call) or call == "ERROR" else _typed(call)


def serial_text(serial: int | None) -> str:
    return "–" if serial is None else f"{serial:03}"


@lru_cache(maxsize=4096)
def time_text(minute: int | None, dated: bool) -> str:
    return f"{from_minute(minute):%d/%m %H:%M}" if dated and minute else utc_time(minute)


def spans_days(minutes: list[int | None]) -> bool:
    return len({minute // DAY for minute in minutes if minute}) > 1


def marked(text: str, differs: bool = True) -> str:
    return f"[{text}]" if differs else text
