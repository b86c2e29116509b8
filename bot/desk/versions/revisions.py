"""What differs between two versions of a log (Common §7.D)."""

from itertools import pairwise
from typing import Literal

from msgspec import Struct

from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import Log, Qso
from bot.formats.report import Report
from bot.spool.submissions import Submission


class Revision(Struct):
    before: Submission
    after: Submission
    removed: list[Qso | str]  # a header, or a row of a Challenge report, is given as text
    added: list[Qso | str]
    warning: Literal["", "shrunk", "unlike"] = ""  # only if the later version stands


def has_shrunk(before: int, after: int) -> bool:
    """Say whether a version lost half its lines, which suggests a cut file or misdated lines."""
    return 2 * after <= before


def revisions(files: ContestFiles) -> list[Revision]:
    """Return the changes from each version of a log or report to the next."""
    found = []
    for slot, versions in files.versions().items():
        if len(versions) > 1 and versions[0].kind != "comment":
            lines = {version: _lines(files, version) for version in versions}
            for before, after in pairwise(versions):
                old, new = lines[before], lines[after]
                removed = [line for text, line in old.items() if text not in new]
                added = [line for text, line in new.items() if text not in old]
                found.append(Revision(before, after, removed, added))
                if after != files.standing_in(slot):
                    continue
                if has_shrunk(len(old) - 1, len(new) - 1):
                    found[-1].warning = "shrunk"
                elif is_another_log(files.log_of(before), files.log_of(after)):
                    found[-1].warning = "unlike"
    return found


def is_another_log(before: Log | None, after: Log | None) -> bool:
    """Say whether most QSOs changed, as when an operator's log still bears the club's call."""
    if not (before and after):
        return False
    old, new = ({(qso.station, qso.received_serial) for qso in log.qsos} for log in (before, after))
    return len(old) > 1 and has_shrunk(len(old), len(old & new) + 1)


def _lines(files: ContestFiles, submission: Submission) -> dict[str, Qso | str]:
    """Return what bears on the score, by its text: a line for the header, then the others."""
    content, _ = files.read(submission)
    lines = []
    if isinstance(content, Log):
        power_class = files.contest.power_class(content.watts)
        header = f"{content.call} {content.locator} {content.category} {power_class}"
        return {header: header, **{qso.text.strip(): qso for qso in content.qsos}}
    if isinstance(content, Report):
        rows = ((row.band, *row.months, row.departments, row.squares) for row in content.lines)
        lines = [f"{content.call};{content.department}", *(";".join(map(str, row)) for row in rows)]
    return {line: line for line in lines}
