"""What differs between two states of a ranking, or two versions of a log."""

from decimal import Decimal

from msgspec import Struct

from bot.desk.desk import Desk
from bot.desk.results.compute import reread
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import Log
from bot.formats.problem import Phrase
from bot.formats.report import Report
from bot.render.titles import award_title, ranking_title
from bot.rules.results import Results
from bot.spool.submissions import Submission

Standing = tuple[int, Decimal]  # place and score


class Move(Struct):
    title: Phrase  # of a ranking or an award
    name: str
    before: Standing | None
    after: Standing | None
    is_award: bool = False


class Revision(Struct):
    """Common §7.D: the correcteur sees what was edited after the first sending."""

    before: Submission
    after: Submission
    removed: list[str]
    added: list[str]
    shrunk: bool  # and the shorter version stands


def ranking_moves(before: Results, after: Results) -> list[Move]:
    old, new = _standings(before), _standings(after)
    moves = []
    for key in new | old:
        title, name, _ = new.get(key) or old[key]
        was, now = (side[key][2] if key in side else None for side in (old, new))
        is_award = key[0] == "award"
        if bool(was) != bool(now) if is_award else was != now:
            moves.append(Move(title, name, was, now, is_award))
    # Those who only slid a place because of another come last.
    return sorted(
        moves, key=lambda one: bool(one.before and one.after and one.before[1] == one.after[1])
    )


def _standings(results: Results) -> dict[tuple[str, ...], tuple[Phrase, str, Standing]]:
    contest = results.contest
    standings: dict[tuple[str, ...], tuple[Phrase, str, Standing]] = {}
    for ranking in results.tables:
        title = ranking_title(ranking, contest)
        for row in ranking.rows:
            key = ("row", ranking.scope, ranking.category, row.station or row.name)
            standings[key] = (title, row.name, (row.rank, row.score))
    for award in results.awards:
        row, title = award.row, award_title(award, contest)
        standings["award", repr(title), row.name] = (title, row.name, (row.rank, row.score))
    return standings


def has_shrunk(before: int, after: int) -> bool:
    """A correction that loses half its lines is more likely a cut file or a misdated line."""
    return 2 * after <= before


def revisions(desk: Desk, docket: ContestFiles) -> list[Revision]:
    found, standing = [], set(docket.standing())
    for versions in docket.versions().values():
        if len(versions) > 1 and versions[0].kind != "comment":
            lines = [_lines(desk, docket, one) for one in versions]
            for index in range(1, len(versions)):
                old, new = lines[index - 1], lines[index]
                removed = [line for line in old if line not in new]
                added = [line for line in new if line not in old]
                shrunk = versions[index] in standing and has_shrunk(len(old) - 1, len(new) - 1)
                found.append(Revision(versions[index - 1], versions[index], removed, added, shrunk))
    return found


def _lines(desk: Desk, docket: ContestFiles, submission: Submission) -> dict[str, None]:
    """An ordered set of what bears on the score: a line for the header, then the others."""
    content, _ = reread(desk, docket.contest, submission)
    lines = []
    if isinstance(content, Log):
        header = f"{content.call} {content.locator} {content.category} {content.power_class}"
        lines = [header, *(qso.text.strip() for qso in content.qsos)]
    elif isinstance(content, Report):
        rows = ((one.band, *one.months, one.departments, one.squares) for one in content.lines)
        lines = [f"{content.call};{content.department}", *(";".join(map(str, row)) for row in rows)]
    return dict.fromkeys(lines)
