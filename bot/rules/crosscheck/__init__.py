"""The cross-check (Common §4.A, §8.A). docs/cross-check.md gives its passes and thresholds."""

from collections import defaultdict
from collections.abc import Iterator

from bot.formats.log import Log
from bot.rules.contest import Contest
from bot.rules.crosscheck.absent import who_heard
from bot.rules.crosscheck.arena import Arena
from bot.rules.crosscheck.finish import finish
from bot.rules.crosscheck.identity import Sites
from bot.rules.crosscheck.sheet import Sheet
from bot.rules.rulings import Rulings
from bot.rules.verdict import JudgedLog


def cross_check(logs: list[Log], contest: Contest, rulings: Rulings) -> list[JudgedLog]:
    """`logs` are placed, one per station, band and part. The answer is in the same order."""
    sheets = [Sheet(log, contest, log.key in rulings.as_written) for log in logs]
    # Ties between equal matches go by this order, and so never by that of the files.
    arenas = list(_arenas(sorted(sheets, key=lambda sheet: sheet.log.key), contest))
    for arena in arenas:
        arena.pair()
    heard = who_heard(line for arena in arenas for line in arena.unanswered)
    entrants = {sheet.station for sheet in sheets if not sheet.superseded}
    for arena in arenas:
        arena.judge(heard, entrants)
    judged = finish(sheets, contest, rulings)
    for sheet in sheets:
        sheet.close_lines()
    return judged


def _arenas(sheets: list[Sheet], contest: Contest) -> Iterator[Arena]:
    groups: dict[tuple[int, str], list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        groups[sheet.log.part, sheet.log.band].append(sheet)
    for (part, band), group in groups.items():
        sites: Sites = defaultdict(set)
        for log in (sheet.log for sheet in sheets):
            if log.part == part and log.band != band and log.category != "swl":
                sites[log.station].add(log.locator)
        yield Arena(group, contest, sites)
