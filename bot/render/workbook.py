"""The correcteur's workbook. It is not public: it quotes remarks and lines as they were typed."""

from collections.abc import Iterator
from decimal import Decimal

from bot.radio.band import BANDS, band_label
from bot.render.explain import explain
from bot.render.locale import number, short_number, utc_time
from bot.render.tables import dx_text, ranking_table
from bot.render.titles import award_title, ranking_title, winner_name
from bot.render.wording import say, tell
from bot.render.xlsx import Value, Worksheet, xlsx_bytes
from bot.rules.results import Ranking, Results, ScoredLog
from bot.rules.review.doubts import find_doubts
from bot.rules.scores.rulings import StationRuling
from bot.rules.verdict import Record

# Past this a sheet says how many lines it leaves out: the digest must still fit in a mail.
MOST_QSO_ROWS = 20_000

_CATEGORY_TABS = {
    "single": "mono",
    "multi": "multi",
    "together": "",
    "fixed": "fixes",
    "honorary": "honor.",
    "swl": "SWL",
    "om": "OM",
}
_CHECKS = ("Points annoncés", "Points vérifiés", "QSO perdus", "Uniques")


def workbook(results: Results) -> bytes:
    contest = results.contest
    sheets = [_ranking(ranking, results) for ranking in results.tables]
    if results.awards:
        sheets.append(_awards(results))
    if contest.takes_logs:
        sheets += [_logs(results), _bands(results), *_qso_sheets(results)]
    elif contest.takes_reports:
        sheets.append(_reports(results))
    sheets.append(_soapbox(results))
    return xlsx_bytes(sheets, contest.name, contest.deadline)


def _ranking(ranking: Ranking, results: Results) -> Worksheet:
    table = ranking_table(ranking, results)
    headings = [column.heading for column in table.columns]
    if results.contest.is_challenge:
        return Worksheet(_tab(ranking), headings, table.rows)
    rows: list[list[Value]] = []
    for cells, row in zip(table.rows, ranking.rows, strict=True):
        if row.entry:
            total = row.entry.total_for(ranking.scope)
            rows.append([*cells, total.claimed, total.score, total.lost_share, total.uniques])
    return Worksheet(_tab(ranking), [*headings, *_CHECKS], rows)


def _tab(ranking: Ranking) -> str:
    if ranking.scope == "departments":
        return "Départements"
    if ranking.scope in BANDS:
        scope = band_label(ranking.scope)
    else:  # a group's name may not fit on a tab, and its key does
        scope = "Général" if ranking.scope == "overall" else f"Gr. {ranking.scope}"
    return f"{scope} {_CATEGORY_TABS[ranking.category]}".strip()


def _awards(results: Results) -> Worksheet:
    contest = results.contest
    rows: list[list[Value]] = []
    for award in results.awards:
        titles = tell(award_title(award, contest)), tell(ranking_title(award, contest))
        rows.append([winner_name(award), *titles, award.row.rank, award.row.score])
    return Worksheet("Récompenses", ("Lauréat", "Récompense", "Classement", "Place", "Total"), rows)


def _logs(results: Results) -> Worksheet:
    """Return the first half of the summary sheets (CCD §9), with a row for each log."""
    rows: list[list[Value]] = []
    for scored in results.logs:
        log = scored.log
        day = results.contest.part(log.part).start.date()
        unranked = say(f"unranked-{scored.unranked}") if scored.unranked else ""
        row: list[Value] = [scored.call, day, band_label(log.band), scored.locator]
        row += [len(scored.records), scored.qsos, scored.km, len(scored.squares), scored.points]
        row += [log.claimed_points, unranked, " ".join(map(tell, scored.corrections)), log.file]
        rows.append(row)
    headings = (
        *("Indicatif", "Date", "Bande", "Locator", "Lignes", "QSO", "km", "Carrés", "Points"),
        *("Points annoncés", "Non classé", "Corrections", "Fichier"),
    )
    return Worksheet("Récapitulatif par log", headings, rows)


def _bands(results: Results) -> Worksheet:
    """Return the second half of the summary sheets, with a row for each station and band."""
    rows: list[list[Value]] = []
    for entry in results.entries:
        for band, total in entry.bands.items():
            log, dx = total.description, total.best_dx
            row: list[Value] = [entry.call, say(f"category-{entry.category}"), band_label(band)]
            row += [entry.class_on(band), total.qsos, total.km, len(total.squares), total.points]
            row += [total.mean_km, dx_text(dx), log.transmitter]
            row += [Decimal(str(log.watts)) if log.watts else None]
            row += [log.receiver, log.antenna, log.antenna_height, ", ".join(log.operators)]
            rows.append([*row, entry.bonus, entry.score, _sanctions(entry.ruling)])
    headings = (
        *("Indicatif", "Catégorie", "Bande", "Classe", "QSO", "km", "Carrés", "Points"),
        *("km par QSO", "Meilleur DX", "Émetteur", "Watts", "Récepteur", "Antenne", "Hauteur"),
        *("Opérateurs", "Multi", "Total de la station", "Sanctions"),
    )
    return Worksheet("Récapitulatif par bande", headings, rows)


def _sanctions(ruling: StationRuling) -> str:
    proposed = ruling.disqualification_proposed and not ruling.disqualified
    sanctions = {
        f"{short_number(ruling.percent_off)} % retirés": ruling.percent_off,
        f"{number(ruling.points_off)} points retirés": ruling.points_off,
        "disqualification proposée": proposed,
        "disqualification": ruling.disqualified,
    }
    return ", ".join(text for text, applies in sanctions.items() if applies)


def _qso_sheets(results: Results) -> Iterator[Worksheet]:
    headings = (
        *("Station", "Bande", "Partie", "Ligne", "UTC", "Indicatif", "km", "Verdict"),
        *("Explication", "Ligne du log", "Autre log", "Ligne de l’autre log"),
    )
    logs = results.logs
    lost = [(log, record) for log in logs for record in log.lost if record.verdict != "void"]
    doubtful = [(doubt.log, doubt.record) for doubt in find_doubts(results)]
    unique = [(log, record) for log in logs for record in log.records if record.verdict == "unique"]
    for name, lines in {"QSO perdus": lost, "QSO douteux": doubtful, "QSO uniques": unique}.items():
        rows = [_qso_row(*line) for line in lines[:MOST_QSO_ROWS]]
        if left_out := len(lines) - len(rows):
            note = f"Lignes non reprises dans ce classeur : {number(left_out)}."
            rows.append([note if heading == "Explication" else None for heading in headings])
        yield Worksheet(name, headings[:-2] if lines is unique else headings, rows)  # no other log


def _qso_row(log: ScoredLog, record: Record) -> list[Value]:
    qso, partner, other = record.qso, record.partner, record.partner_log
    explanation = explain(record, log) + (f" {tell(record.doubt)}" if record.doubt else "")
    return [
        *(log.call, band_label(log.log.band), log.log.part, qso.line, utc_time(qso.minute)),
        *(qso.call, record.km, say(f"verdict-{record.verdict}"), explanation),
        *(qso.text, other.call if other else "", partner.text if partner else ""),
    ]


def _reports(results: Results) -> Worksheet:
    """Return the table of Challenge art. 14, with a row for each band of each report."""
    rows: list[list[Value]] = []
    for total in results.reports:
        for scored in total.lines:
            report, line = total.report, scored.line
            row: list[Value] = [report.call, report.department, band_label(line.band), *line.months]
            row += [scored.stations, line.departments, line.squares, scored.coefficient]
            row += [scored.points, line.claimed_points, total.points, report.claimed_total]
            rows.append(row)
    headings = (
        *("Indicatif", "Département", "Bande", "1er mois", "2e mois", "3e mois", "QSO (A)"),
        *("Dépt (B)", "Loc (C)", "Coef", "Points", "Points annoncés", "Total", "Total annoncé"),
    )
    return Worksheet("Comptes rendus", headings, rows)


def _soapbox(results: Results) -> Worksheet:
    texts = [(scored.call, scored.log.remarks) for scored in results.logs]
    texts += [(scored.report.call, scored.report.comment) for scored in results.reports]
    rows = [(call, text) for call, text in dict.fromkeys(texts) if text.strip()]
    return Worksheet("Soapbox", ("Indicatif", "Commentaire"), rows)
