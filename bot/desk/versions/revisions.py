"""What differs between two versions of a log (Common §7.D)."""

from itertools import pairwise

from msgspec import Struct

from bot.desk.files.reread import reread
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import Log
from bot.formats.report import Report
from bot.rules.contest import Contest
from bot.spool.spool import Spool
from bot.spool.submissions import Submission


class Revision(Struct):
    before: Submission
    after: Submission
    removed: list[str]
    added: list[str]
    shrunk: bool  # and the shorter version stands


def has_shrunk(before: int, after: int) -> bool:
    """A correction that loses half its lines is more likely a cut file or a misdated line."""
    return 2 * after <= before


def revisions(spool: Spool, files: ContestFiles) -> list[Revision]:
    found, standing = [], set(files.standing())
    for versions in files.versions().values():
        if len(versions) > 1 and versions[0].kind != "comment":
            lines = {version: _lines(spool, files.contest, version) for version in versions}
            for before, after in pairwise(versions):
                old, new = lines[before], lines[after]
                removed = [line for line in old if line not in new]
                added = [line for line in new if line not in old]
                shrunk = after in standing and has_shrunk(len(old) - 1, len(new) - 1)
                found.append(Revision(before, after, removed, added, shrunk))
    return found


def _lines(spool: Spool, contest: Contest, submission: Submission) -> dict[str, None]:
    """An ordered set of what bears on the score: a line for the header, then the others."""
    content, _ = reread(spool, contest, submission)
    lines = []
    if isinstance(content, Log):
        power_class = contest.power_class(content.watts)
        header = f"{content.call} {content.locator} {content.category} {power_class}"
        lines = [header, *(qso.text.strip() for qso in content.qsos)]
    elif isinstance(content, Report):
        rows = ((row.band, *row.months, row.departments, row.squares) for row in content.lines)
        lines = [f"{content.call};{content.department}", *(";".join(map(str, row)) for row in rows)]
    return dict.fromkeys(lines)
