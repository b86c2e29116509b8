"""Read the digests of format 1: when each was made, and the results in its workbook."""

import io
import re
import zipfile
from datetime import date, timedelta
from decimal import Decimal
from xml.etree import ElementTree

from bot.desk.publishing.sent_mail import letter_of
from bot.radio.callsign import station_of
from bot.rules.contests.contest import Contest
from bot.rules.results import Ranking, Row
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool
from bot.spool.trail import Mark
from bot.upgrades.format_1 import sentences
from bot.upgrades.format_1.record import (
    KeptResults,
    LogFigures,
    LostLine,
    MailedDetails,
    MailedLog,
    MailedReport,
    band_line,
)
from bot.upgrades.format_1.sentences import band_of, meaning

_CATEGORIES = {"mono": "single", "multi": "multi", "SWL": "swl", "OM": "om", "Départements": "all"}
_COUNTS = ("1er mois", "2e mois", "3e mois", "Dépt (B)", "Loc (C)")
_HEADER_CALL = re.compile(r"porte l’indicatif (\S+), [^.]* est compté pour")
_FIRST_DAY = date(1899, 12, 30)  # of a spreadsheet's dates
Sheets = dict[str, list[dict[str, str]]]  # by name; each row by heading, with "" for no value


def mark_of(spool: Spool, contest: Contest, digest: Outgoing) -> Mark:
    """Return the mark that a digest was made at. Unless it was a closing's, the times tell."""
    closing = spool.trail.closing(contest.id)
    if closing and abs(closing.taken - digest.queued) < timedelta(seconds=1):
        return closing.mark
    taken = [stored for stored in spool.trail.of(contest.id) if stored.taken <= digest.queued]
    mailed = [
        sent.id
        for sent in spool.submissions.of(contest.id)
        if sent.held != "entered" and sent.arrived <= digest.queued
    ]
    last_submission = max([0, *mailed, *(stored.last_submission for stored in taken)])
    return Mark(last_submission, taken[-1].id if taken else 0)


def read_digest(spool: Spool, contest: Contest, digest: Outgoing) -> KeptResults | None:
    """Return the results in a digest's workbook, or None if it has none."""
    letter = letter_of(spool, digest.id)
    for name, _, data in letter.attachments if letter else ():
        if name.endswith(".xlsx"):
            sheets = _read_sheets(data)
            rows = [row for sheet in sheets.values() for row in sheet if "INDIC" in row]
            departments = {row["INDIC"]: row["DPT"] for row in rows}
            mailed = MailedDetails(_logs(sheets, contest), _reports(sheets), departments)
            figures = [log.figures for log in mailed.logs]
            return KeptResults(mark_of(spool, contest, digest), _rankings(sheets), figures, mailed)
    return None


def _rankings(sheets: Sheets) -> list[Ranking]:
    rankings = []
    for name, rows in sheets.items():
        if category := _CATEGORIES.get(name.split()[-1]):
            scopes = {"Général": "overall", "Départements": "departments"}
            scope = scopes.get(name.split()[0]) or band_of(name)
            rankings.append(Ranking(scope, category, list(map(_row, rows))))
    return rankings


def _row(cells: dict[str, str]) -> Row:
    score = Decimal(cells["TOTAL"]).quantize(Decimal("0.01"))
    return Row(rank=int(cells["PL"]), name=cells.get("INDIC") or cells["DPT"], score=score)


def _logs(sheets: Sheets, contest: Contest) -> list[MailedLog]:
    logs: dict[tuple[str, str, int], MailedLog] = {}  # by the call as corrected
    for row in sheets.get("Récapitulatif par log", ()):
        day = _FIRST_DAY + timedelta(int(row["Date"]))
        part = min(contest.parts, key=lambda part: abs(part.start.date() - day)).number
        written = _HEADER_CALL.search(row["Corrections"])
        call, band = written[1] if written else row["Indicatif"], band_of(row["Bande"])
        logs[row["Indicatif"], band, part] = MailedLog(
            figures=LogFigures(call, band, part, int(row["Points"])),
            qsos=int(row["QSO"]),
            km=int(row["km"]),
            squares=int(row["Carrés"]),
            unranked=meaning(row["Non classé"], sentences.UNRANKED) or "",
            corrections=[row["Corrections"]] if row["Corrections"] else [],
        )
    for row in sheets.get("Récapitulatif par bande", ()):
        for period in contest.parts:
            if mailed := logs.get((row["Indicatif"], band_of(row["Bande"]), period.number)):
                mailed.category = meaning(row["Catégorie"], sentences.CATEGORIES)
                mailed.power_class = row["Classe"]
                mailed.equipment = row["Watts"] and f"{row['Watts']} W"
    for row in sheets.get("QSO perdus", ()):
        key = row["Ligne"] and (row["Station"], band_of(row["Bande"]), int(row["Partie"]))
        if key and key in logs:  # a long sheet ends on a remark
            partner = row["Autre log"], 0, row["Ligne de l’autre log"]  # no line number was given
            lost = LostLine(row["Explication"], row["Ligne du log"], *partner)
            logs[key].lost[int(row["Ligne"])] = lost
    return list(logs.values())


def _reports(sheets: Sheets) -> list[MailedReport]:
    reports: dict[str, MailedReport] = {}
    for row in sheets.get("Comptes rendus", ()):
        station = station_of(row["Indicatif"])
        report = reports.setdefault(station, MailedReport(station, row["Département"]))
        report.lines.append(band_line(band_of(row["Bande"]), [int(row[name]) for name in _COUNTS]))
    return list(reports.values())


def _read_sheets(workbook: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:

        def elements(file: str, tag: str) -> list[ElementTree.Element]:
            return ElementTree.fromstring(archive.read(f"xl/{file}.xml")).findall(f".//{{*}}{tag}")

        texts = ["".join(text.itertext()) for text in elements("sharedStrings", "si")]
        sheets = {}
        for number, sheet in enumerate(elements("workbook", "sheet"), 1):
            rows = elements(f"worksheets/sheet{number}", "row")
            headings, *body = (_cells(row, texts) for row in rows)
            sheets[sheet.attrib["name"]] = [
                {heading: cells.get(column, "") for column, heading in headings.items()}
                for cells in body
            ]
    return sheets


def _cells(row: ElementTree.Element, texts: list[str]) -> dict[str, str]:
    """Return a row's values by the letter of their column."""
    cells = {}
    for cell in row:
        value = "".join(cell.itertext())
        column = cell.attrib["r"].rstrip("0123456789")
        cells[column] = texts[int(value)] if cell.get("t") == "s" else value
    return cells
