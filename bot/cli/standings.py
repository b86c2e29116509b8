"""Print results on the terminal, for `score`, `results` and the demo."""

from argparse import Namespace

from bot.cli.output import print_json, print_table, printable
from bot.radio.callsign import Language
from bot.render.explain import explain
from bot.render.json import results_json
from bot.render.locale import number_column
from bot.render.tables import cell_text, ranking_table
from bot.render.titles import award_title, ranking_title
from bot.render.wording import tell
from bot.rules.results import Ranking, Results

_LEFT_OUT = ("repeated", "superseded")  # only warnings, but a whole log does not count


def show_results(results: Results, options: Namespace) -> None:
    if options.json:
        print_json(results_json(results, options.lang or "fr", options.explain))
        return
    from bot.render.letter import located

    language: Language = options.lang or "en"
    if options.explain:
        _print_verdicts(results, language)
    print_rankings(results, language)
    refusals = [problem for problem in results.problems if problem.severity == "error"]
    for problem in refusals:
        print(printable(f"Refused: {located(problem, language)}"))
    left_out = [problem for problem in results.problems if problem.code in _LEFT_OUT]
    for problem in left_out:
        print(printable(f"Left out: {located(problem, language)}"))
    lines = sum(len(log.records) for log in results.logs)
    if results.contest.takes_logs:
        lost = lines - sum(log.qsos for log in results.logs)
        print(f"Logs: {len(results.logs):,}. QSO lines: {lines:,}, not counted: {lost:,}.", end=" ")
    else:
        print(f"Reports: {len(results.reports):,}.", end=" ")
    warnings = len(results.problems) - len(refusals) - len(left_out)
    print(f"Warnings: {warnings:,}, which --json lists." if warnings else "")


def print_rankings(results: Results, language: Language, most: int | None = None) -> None:
    contest = results.contest
    for ranking in results.tables:
        headings, rows = _table(ranking, results, language)
        title = f"{contest.name}: {tell(ranking_title(ranking, contest), language)}"
        numeric = set(headings) - {"Call", "Locator", "Class", "Best DX", "INDIC", "DPT"}
        print_table(title, headings, rows[:most], right=numeric)
    for award in results.awards:
        print(f"{award.row.name}: {tell(award_title(award, contest), language)}")
    if results.awards:
        print()


def _table(
    ranking: Ranking, results: Results, language: Language
) -> tuple[list[str], list[list[object]]]:
    if results.contest.is_challenge:
        table = ranking_table(ranking, results)
        headings = [column.heading for column in table.columns]
        return headings, [list(map(cell_text, row)) for row in table.rows]
    totals = [row.entry.total_for(ranking.scope) for row in ranking.rows if row.entry]
    claims = number_column([total.claimed for total in totals], language)
    scores = number_column([row.score for row in ranking.rows], language)
    rows: list[list[object]] = []
    for row, total, claimed, score in zip(ranking.rows, totals, claims, scores, strict=True):
        assert row.entry
        best = f"{total.best_dx.km} km" if total.best_dx else ""
        station = [row.rank, row.name, row.entry.locator, row.entry.class_on(ranking.scope)]
        rows.append([*station, total.qsos, best, claimed, score])
    return ["Place", "Call", "Locator", "Class", "QSOs", "Best DX", "Claimed", "Checked"], rows


def _print_verdicts(results: Results, language: Language) -> None:
    for log in results.logs:
        for record in log.records:
            sentence = explain(record, log, language)
            print(printable(f"{log.log.file}:{record.qso.line}: {record.verdict}: {sentence}"))
    print()
