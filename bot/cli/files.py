"""The commands that need no configuration: `calendar`, `check` and `score`."""

import gc
from argparse import Namespace
from datetime import UTC, datetime
from pathlib import Path

from bot.cli.output import announce, print_json, print_table, printable, with_progress
from bot.cli.standings import show_results
from bot.desk.files.examine import Candidates, Examined, only_contest
from bot.desk.offline.score import check_files, examine_path, find_files, score_files
from bot.render.json import refusals_json, results_json
from bot.render.locale import deadline
from bot.render.titles import runs_to_the_top
from bot.rules.contests.calendar import Calendar
from bot.rules.contests.contest import Contest, Part
from bot.rules.results import Results
from bot.settings import UsageError


def calendar(options: Namespace) -> int:
    contests = Calendar(*options.contests).year(options.year)
    if options.json:
        print_json({"contests": [_contest_json(contest) for contest in contests]})
        return 0
    rows = [
        (
            contest.id,
            "\n".join(map(_hours, contest.parts)) if contest.takes_logs else "",
            _bands(contest),
            "\n".join(contest.mailboxes),
            deadline(contest.deadline, "en").partition(" ")[2],
        )
        for contest in contests
    ]
    headings = ("Id", "Parts (UTC)", "Bands", "Mailboxes", "Deadline (Paris time)")
    print_table(f"Contests of {options.year}", headings, rows)
    return 0


def _bands(contest: Contest) -> str:
    lines = [
        f"{part.bands[0]} and up" if runs_to_the_top(part.bands) else " ".join(part.bands)
        for part in contest.parts
    ]
    return "\n".join(lines) if contest.takes_logs else lines[0]


def _hours(part: Part) -> str:
    end = f"{part.end:%H:%M}" if part.end.date() == part.start.date() else f"{part.end:%d %b %H:%M}"
    return f"{part.start:%d %b %H:%M}-{end}"


def _contest_json(contest: Contest) -> dict[str, object]:
    return {
        "id": contest.id,
        "name": contest.name,
        "mailboxes": contest.mailboxes,
        "deadline": contest.deadline.isoformat(),
        "parts": [
            {"start": part.start.isoformat(), "end": part.end.isoformat(), "bands": part.bands}
            for part in contest.parts
        ],
    }


def check(options: Namespace) -> int:
    contests, now = Calendar(*options.contests), datetime.now(UTC)
    candidates = Candidates(contests, now=now)
    if options.contest:
        candidates = only_contest(contests.get(options.contest), contests, now)
    receipt, results = check_files(_examined(options.files, candidates), candidates)
    language = options.lang or receipt.language
    if not options.json:
        from bot.render.letter import write_letter

        print(printable(write_letter("receipt", language, receipt=receipt).text), end="")
    elif results:
        print_json(results_json(results, language))
    else:
        problems = [problem for file in receipt.files for problem in file.problems]
        print_json(refusals_json(problems, language))
    return int(any(file.refused for file in receipt.files))


def score(options: Namespace) -> int:
    contests = Calendar(*options.contests)
    contest = contests.get(options.id)
    # Results are millions of small objects with no cycles: collecting would only cost time.
    gc.disable()
    try:
        files = _examined(options.paths, only_contest(contest, contests), options.out)
        announce(f"Scoring {len(files):,} files…")
        results = score_files(files, contest, for_pages=bool(options.out))
        if options.out:
            _write_out(options.out, results, files)
        show_results(results, options)
        # Freeing those objects one by one would only delay the exit. A frozen cycle keeps them.
        kept: list[object] = [files, results]
        kept.append(kept)
    finally:
        gc.freeze()
        gc.enable()
    return 0


def _examined(paths: list[Path], candidates: Candidates, out: Path | None = None) -> list[Examined]:
    found = find_files(paths)
    if out and out.is_dir():  # skip what an earlier run wrote there, unless a path is inside it
        folder = out.resolve()
        if not any(path.resolve().is_relative_to(folder) for path in paths):
            found = [path for path in found if not path.resolve().is_relative_to(folder)]
    if not found:
        raise UsageError(f"there is no file in {', '.join(map(str, paths))}")
    return [
        file for path in with_progress(found, "Reading") for file in examine_path(path, candidates)
    ]


def _write_out(folder: Path, results: Results, files: list[Examined]) -> None:
    from bot.desk.offline.export import export

    if folder.exists() and not folder.is_dir():
        raise UsageError(f"--out needs a folder, and {folder} is a file")
    announce(f"Writing the digest and the site in {folder}…")
    export(folder, results, files, datetime.now(UTC))
