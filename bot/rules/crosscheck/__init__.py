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
    arenas = []
    # Ties between equal matches go by this order, and so never by that of the files.
    for arena in _arenas(sorted(sheets, key=lambda sheet: sheet.log.key), contest):
        arena.pair()  # before the next is set up, which takes this one's corrections
        arenas.append(arena)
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
    checked: dict[tuple[int, str, str], list[Sheet]] = defaultdict(list)
    # The busiest band first: what it proves of a station serves on the others.
    for (part, band), group in sorted(groups.items(), key=lambda item: -_lines(item[1])):
        for sheet in group:
            same_header = checked[part, sheet.log.station, sheet.log.locator]
            sheet.elders = same_header.copy()
            same_header.append(sheet)
        yield Arena(group, contest, _sites(sheets, part, band))


def _sites(sheets: list[Sheet], part: int, band: str) -> Sites:
    sites: Sites = defaultdict(set)
    for sheet in sheets:
        log = sheet.log
        if log.part == part and log.band != band and log.category != "swl" and not sheet.superseded:
            sites[sheet.station].add(sheet.locator)
    return sites


def _lines(sheets: list[Sheet]) -> int:
    return sum(len(sheet.records) for sheet in sheets)
