"""The command `draft`. The report goes to standard output, and all else to standard error."""

import gc
import sys
from argparse import Namespace
from datetime import UTC, datetime
from pathlib import Path

from bot.cli.output import printable
from bot.formats.adif.reader import read_logbook
from bot.formats.challenge.writer import report_text
from bot.formats.filenames import stations_in
from bot.formats.logbook import Contact
from bot.formats.problem import Problem
from bot.limits import MEGABYTE, Limits
from bot.radio.callsign import Language, find_call, language_of
from bot.radio.department import parse_department
from bot.render.draft import deadline_note, draft_sections, why_empty
from bot.render.wording import say, tell
from bot.rules.challenge.draft.report import Draft, draft_report
from bot.rules.contests.calendar import Calendar
from bot.settings import UsageError


def draft(options: Namespace) -> int:
    gc.disable()  # many small objects and no cycles: collecting would only cost time
    try:
        return _draft(options)
    finally:
        gc.enable()


def _draft(options: Namespace) -> int:
    calendar = Calendar(*options.contests)
    quarter = calendar.get(options.quarter)
    if not quarter.takes_reports:
        raise UsageError(f"--quarter needs a Challenge quarter, as challenge-{quarter.year}-t1")
    call = find_call(options.call or "")
    if options.call is not None and not call:
        raise UsageError(f"--call: `{options.call}` is not a call")
    department = parse_department(options.department or "") or ""
    if options.department is not None and not department:
        raise UsageError(f"--department: `{options.department}` is not a French department")
    contacts, problems = _read(options.logbook)
    if problems:
        _say(f"{options.logbook}: {tell(problems[0], options.lang or language_of(call or 'F'))}")
        return 1
    if not call and not any(contact.my_call for contact in contacts):
        call = next(iter(stations_in(options.logbook.name)), "")
    drafted = draft_report(contacts, quarter, calendar, call, department)
    language = options.lang or language_of(drafted.report.call or "F")
    if drafted.bands:
        _require_identity(drafted)
        print(report_text(drafted.report), end="", flush=True)
    _explain(drafted, language)
    return 0 if drafted.bands else 1


def _read(path: Path) -> tuple[list[Contact], list[Problem]]:
    limits = Limits()
    if not path.exists() or path.is_dir():
        raise UsageError(f"there is no file {path}")
    with path.open("rb") as file:
        data = file.read(int(limits.logbook_mb * MEGABYTE) + 1)
    return read_logbook(path.name, data, limits)


def _require_identity(drafted: Draft) -> None:
    missing = []
    if not drafted.report.call:
        missing.append("your call (STATION_CALLSIGN): add --call CALL")
    if not drafted.report.department:
        missing.append(
            "your department (MY_STATE, or a MY_GRIDSQUARE within one department): "
            "add --department NN"
        )
    if missing:
        raise UsageError(f"the logbook does not give {'; nor '.join(missing)}")


def _explain(drafted: Draft, language: Language) -> None:
    for title, notes in draft_sections(drafted):
        _say(f"\n{tell(title, language)}")
        for note in notes:
            _say(f"- {tell(note.text, language)}")
            for detail in note.details:
                _say(f"    {tell(detail, language)}")
    if drafted.bands:
        deadline = deadline_note(drafted.quarter, drafted.quarter.deadline, datetime.now(UTC))
        _say(f"\n{say('draft-not-entered', language, file=drafted.report.file)}")
        _say(tell(deadline, language))
    else:
        _say("\n" + " ".join(tell(sentence, language) for sentence in why_empty(drafted)))


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)
