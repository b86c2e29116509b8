"""The correcteur's workbook. It is not public: it quotes remarks and lines as they were typed."""

from collections.abc import Iterator
from decimal import Decimal

from bot.radio.band import band_label
from bot.render.captions import winner_name
from bot.render.explain import explain
from bot.render.locale import number, short_number, utc_time
from bot.render.tables import dx_text, ranking_table
from bot.render.titles import award_title, ranking_title
from bot.render.wording import say, tell
from bot.render.xlsx import Sheet, Value, xlsx_bytes
from bot.rules.doubts import find_doubts
from bot.rules.results import Entry, Ranking, Results, ScoredLog
from bot.rules.rulings import StationRuling
from bot.rules.verdict import Record

# Past this a sheet says how many lines it leaves out: the digest must still fit in a mail.
MOST_QSO_ROWS = 20_000

_CATEGORY_TABS = {"single": "mono", "multi": "multi", "swl": "SWL", "om": "OM"}
_CHECKS = ("Points annoncés", "Points vérifiés", "QSO perdus", "Uniques")


def workbook(results: Results) -> bytes:
    contest = results.contest
    sheets = [_ranking(ranking, results) for ranking in results.tables]
    if results.awards:
        sheets.append(_awards(results))
    if contest.kind == "ccd":
        sheets += [_logs(results), _bands(results), *_qso_sheets(results)]
    elif contest.kind == "quarter":
        sheets.append(_reports(results))
    sheets.append(_soapbox(results))
    return xlsx_bytes(sheets, contest.name, contest.deadline)


def _ranking(ranking: Ranking, results: Results) -> Sheet:
    table = ranking_table(ranking, results)
    headings = [column.heading for column in table.columns]
    if results.contest.kind != "ccd":
        return Sheet(_tab(ranking), headings, table.rows)
    rows = [
        [*cells, *_checks(row.entry, ranking.scope)]
        for cells, row in zip(table.rows, ranking.rows, strict=True)
        if row.entry
    ]
    return Sheet(_tab(ranking), [*headings, *_CHECKS], rows)


def _tab(ranking: Ranking) -> str:
    if ranking.scope == "departments":
        return "Départements"
    scope = "Général" if ranking.scope == "overall" else band_label(ranking.scope)
    return f"{scope} {_CATEGORY_TABS[ranking.category]}"


def _checks(entry: Entry, scope: str) -> list[Value]:
    total = entry if scope == "overall" else entry.bands[scope]
    return [total.claimed, total.score, total.lost_share, total.uniques]


def _awards(results: Results) -> Sheet:
    contest = results.contest
    rows: list[list[Value]] = [
        [
            *(winner_name(award), tell(award_title(award, contest))),
            *(tell(ranking_title(award, contest)), award.row.rank, award.row.score),
        ]
        for award in results.awards
    ]
    return Sheet("Récompenses", ("Lauréat", "Récompense", "Classement", "Place", "Total"), rows)


def _logs(results: Results) -> Sheet:
    """The summary sheets of CCD §9, first half: a line per log."""
    rows: list[list[Value]] = [
        [
            *(one.call, results.contest.part(one.log.part).start.date(), band_label(one.log.band)),
            *(one.locator, len(one.records), one.qsos, one.km, len(one.squares), one.points),
            *(one.log.claimed_points, say(f"unranked-{one.unranked}") if one.unranked else ""),
            *(" ".join(map(tell, one.corrections)), one.log.file),
        ]
        for one in results.logs
    ]
    headings = (
        *("Indicatif", "Date", "Bande", "Locator", "Lignes", "QSO", "km", "Carrés", "Points"),
        *("Points annoncés", "Non classé", "Corrections", "Fichier"),
    )
    return Sheet("Récapitulatif par log", headings, rows)


def _bands(results: Results) -> Sheet:
    """The summary sheets' second half: a line per station and band."""
    rows: list[list[Value]] = []
    for entry in results.entries:
        for band, total in entry.bands.items():
            log, dx = total.description, total.best_dx
            rows.append(
                [
                    *(entry.call, say(f"category-{entry.category}"), band_label(band)),
                    *(entry.class_on(band), total.qsos, total.km, len(total.squares), total.points),
                    *(total.mean_km, dx_text(dx), log.transmitter),
                    Decimal(str(log.watts)) if log.watts else None,
                    *(log.receiver, log.antenna, log.antenna_height, ", ".join(log.operators)),
                    *(entry.bonus, entry.score, _sanctions(entry.ruling)),
                ]
            )
    headings = (
        *("Indicatif", "Catégorie", "Bande", "Classe", "QSO", "km", "Carrés", "Points"),
        *("km par QSO", "Meilleur DX", "Émetteur", "Watts", "Récepteur", "Antenne", "Hauteur"),
        *("Opérateurs", "Multi", "Total de la station", "Sanctions"),
    )
    return Sheet("Récapitulatif par bande", headings, rows)


def _sanctions(ruling: StationRuling) -> str:
    proposed = ruling.disqualification_proposed and not ruling.disqualified
    sanctions = {
        f"{short_number(ruling.percent_off)} % retirés": ruling.percent_off,
        f"{number(ruling.points_off)} points retirés": ruling.points_off,
        "disqualification proposée": proposed,
        "disqualification": ruling.disqualified,
    }
    return ", ".join(text for text, applies in sanctions.items() if applies)


def _qso_sheets(results: Results) -> Iterator[Sheet]:
    headings = (
        *("Station", "Bande", "Partie", "Ligne", "UTC", "Indicatif", "km", "Verdict"),
        *("Explication", "Ligne du log", "Autre log", "Ligne de l’autre log"),
    )
    lost = [(one, r) for one in results.logs for r in one.lost if r.verdict != "void"]
    doubtful = [(doubt.log, doubt.record) for doubt in find_doubts(results)]
    unique = [(one, r) for one in results.logs for r in one.records if r.verdict == "unique"]
    sheets = (
        ("QSO perdus", lost, None),
        ("QSO douteux", doubtful, None),
        ("QSO uniques", unique, -2),
    )
    for name, lines, width in sheets:
        rows = [_qso_row(*line) for line in lines[:MOST_QSO_ROWS]]
        if left_out := len(lines) - len(rows):
            note = f"Lignes non reprises dans ce classeur : {number(left_out)}."
            rows.append([note if heading == "Explication" else None for heading in headings])
        yield Sheet(name, headings[:width], rows)


def _qso_row(log: ScoredLog, record: Record) -> list[Value]:
    qso, partner, other = record.qso, record.partner, record.partner_log
    explanation = explain(record, log) + (f" {tell(record.doubt)}" if record.doubt else "")
    return [
        *(log.call, band_label(log.log.band), log.log.part, qso.line, utc_time(qso.minute)),
        *(qso.call, record.km, say(f"verdict-{record.verdict}"), explanation),
        *(qso.text, other.call if other else "", partner.text if partner else ""),
    ]


def _reports(results: Results) -> Sheet:
    """The table of Challenge art. 14, for every report."""
    rows: list[list[Value]] = [
        [
            *(one.report.call, one.report.department, band_label(scored.line.band)),
            *(*scored.line.months, scored.stations, scored.line.departments, scored.line.squares),
            *(scored.coefficient, scored.points, scored.line.claimed_points),
            *(one.points, one.report.claimed_total),
        ]
        for one in results.reports
        for scored in one.lines
    ]
    headings = (
        *("Indicatif", "Département", "Bande", "1er mois", "2e mois", "3e mois", "QSO (A)"),
        *("Dépt (B)", "Loc (C)", "Coef", "Points", "Points annoncés", "Total", "Total annoncé"),
    )
    return Sheet("Comptes rendus", headings, rows)


def _soapbox(results: Results) -> Sheet:
    texts = [(one.call, one.log.remarks) for one in results.logs]
    texts += [(one.report.call, one.report.comment) for one in results.reports]
    rows = [(call, text) for call, text in dict.fromkeys(texts) if text.strip()]
    return Sheet("Soapbox", ("Indicatif", "Commentaire"), rows)
