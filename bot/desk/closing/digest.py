"""Write the digest. `score --out` writes it too, from the results alone."""

from msgspec import Struct
from msgspec.structs import replace

from bot.desk.cases.case import Button, Case, Notice, ReplyTo
from bot.desk.cases.doubt_cases import group_title
from bot.desk.cases.log_cases import correction_notice, log_cases
from bot.desk.decisions.kinds.qsos import log_name
from bot.render.letter import Letter, located, shorten, write_in_parts
from bot.render.locale import number_column
from bot.render.privacy import HIDDEN
from bot.render.tables import cell_text, ranking_table
from bot.render.titles import ranking_title
from bot.render.wording import say, tell
from bot.rules.results import Ranking, Results
from bot.rules.review.doubts import absentees, doubt_groups
from bot.rules.review.troubled_logs import troubled_logs
from bot.spool.trail import StoredDecision

_OFTEN_WORKED = 3
_HEADINGS = ["Pl", "Indicatif", "Cl", "Annoncé", "Vérifié", "QSO", "Perdus"]


class MailReceived(Struct, kw_only=True):
    """The part of a digest that comes from the spool, and not from the results."""

    reply_to: ReplyTo = ReplyTo()
    closed: bool = True
    published: bool = False
    cases: list[Case] | None = None  # None with no spool: they are then those of the results
    corrections: list[Notice] = []
    revisions: list[Notice] = []
    refused: list[Notice] = []
    incidents: list[Notice] = []
    messages: list[Notice] = []  # from entrants
    quarters_to_enter: list[int] = []
    decisions: list[StoredDecision] = []


class DigestTable(Struct):
    title: str
    headings: list[str]
    rows: list[list[object]]
    left_aligned: tuple[int, ...]


def digest_letters(results: Results, mail: MailReceived, follow_ups: int = 0) -> list[Letter]:
    """Return the digest: one mail, or several if Gmail would not show it whole."""
    contest = results.contest
    rankings = results.tables
    if contest.overall_ranking:  # the bands' rankings are then left to the workbook
        rankings = [ranking for ranking in rankings if ranking.scope not in contest.bands]
    corrected = [
        correction_notice(log, contest)
        for log in results.logs
        if log.corrections and log.unranked != "superseded"
    ]
    errors = [
        Notice(located(problem, "fr"), tone="bad")
        for problem in results.problems
        if problem.code == "repeated"
        or (problem.severity == "error" and problem.code != "no-longer-fits")
    ]
    absent = [station for station in absentees(results) if station.worked_by >= _OFTEN_WORKED]
    cases = mail.cases
    if cases is None:
        numbered = enumerate(log_cases(results), 1)
        cases = [replace(case, number=place) for place, case in numbered]
    return write_in_parts(
        "digest",
        contest=contest,
        mail=mail,
        counts=_counts(results),
        cases=cases,
        corrected=[*mail.corrections, *corrected],
        tables=[_table(ranking, results) for ranking in rankings],
        awards=results.awards,
        unasked=_unasked(results),
        troubled=_troubled(results),
        uniques=_uniques(results),
        unranked=_unranked(results),
        errors=errors,
        absent=[f"{station.call} ({station.worked_by})" for station in absent],
        note=_note(results, mail),
        soapbox=_soapbox(results),
        gap=HIDDEN,
        follow_ups=follow_ups,
    )


def _unasked(results: Results) -> list[Notice]:
    """Return the doubts that raise no question, the weightiest first."""
    return [
        Notice(tell(group.cause), group_title(group, results.contest), "info")
        for group in doubt_groups(results)
        if not group.is_question
    ]


def _troubled(results: Results) -> list[Notice]:
    """Return the logs that are in trouble and raise no question."""
    notices = []
    for trouble in troubled_logs(results):
        if not trouble.is_question:
            name = log_name(trouble.log.call, trouble.log.log, results.contest)
            notices.append(Notice(" ".join(map(tell, trouble.causes)), f"{name}.", "info"))
    return notices


def _counts(results: Results) -> str:
    if results.contest.is_challenge:
        return say("digest-counts-challenge", reports=len(results.reports))
    lines = sum(len(log.records) for log in results.logs)
    lost = lines - sum(log.qsos for log in results.logs)
    logs, stations = len(results.logs), len(results.entries)
    return say("digest-counts", logs=logs, stations=stations, lines=lines, lost=lost)


def _uniques(results: Results) -> list[tuple[str, str]]:
    pairs = []
    for log in sorted(results.logs, key=lambda log: log.uniques, reverse=True):
        if calls := [record.qso.call for record in log.records if record.verdict == "unique"]:
            pairs.append((f"{log.call} {log.log.band}", shorten(", ".join(calls), 150)))
    return pairs


def _unranked(results: Results) -> list[Notice]:
    listed = []
    for why in sorted({log.unranked for log in results.logs if log.unranked}):
        calls = dict.fromkeys(log.call for log in results.logs if log.unranked == why)
        listed.append(Notice(", ".join(calls), f"{say(f'unranked-{why}').capitalize()} :", "info"))
    return listed


def _note(results: Results, mail: MailReceived) -> list[Notice]:
    if results.note:
        hide = Button("Masquer la note", "masquer la note : à ne pas publier")
        return [Notice(results.note, "", "info", [hide])]
    write = Button("Écrire une note", "note : ")
    return [Notice(say("digest-no-note"), "", "info", [write])] if mail.reply_to.address else []


def _soapbox(results: Results) -> list[Notice]:
    """Return every remark in full, so that none is published unread."""
    notices = []
    for remarks in results.soapbox:
        order = f"masquer le commentaire de {remarks.station} : à ne pas publier"
        hide = Button("Masquer", order)
        notices.append(Notice(remarks.text, f"{remarks.call} :", "info", [hide]))
    return notices


def _table(ranking: Ranking, results: Results) -> DigestTable:
    """Return a ranking as the digest shows it, with each claim beside the checked score."""
    contest = results.contest
    title = tell(ranking_title(ranking, contest))
    if contest.takes_logs:
        return DigestTable(title, _HEADINGS, _entry_rows(ranking), (1, 2))
    table = ranking_table(ranking, results)
    headings = [column.heading for column in table.columns]
    rows: list[list[object]] = [list(map(cell_text, row)) for row in table.rows]
    if contest.takes_reports and ranking.scope == "overall":
        claims = {scored.report.station: scored.report.claimed_total for scored in results.reports}
        headings.append("ANNONCÉ")
        for cells, row in zip(rows, ranking.rows, strict=True):
            cells.append(cell_text(claims[row.station]))
    return DigestTable(title, headings, rows, (1,))


def _entry_rows(ranking: Ranking) -> list[list[object]]:
    entries = [row.entry for row in ranking.rows if row.entry]
    totals = [entry.total_for(ranking.scope) for entry in entries]
    columns = (
        [row.rank for row in ranking.rows],
        [row.name for row in ranking.rows],
        [entry.class_on(ranking.scope) for entry in entries],
        number_column([total.claimed for total in totals]),
        number_column([row.score for row in ranking.rows]),
        [total.qsos for total in totals],
        [f"{round(100 * total.lost_share)} %" for total in totals],
    )
    return [list(row) for row in zip(*columns, strict=True)]
