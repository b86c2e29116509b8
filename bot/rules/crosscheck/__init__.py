"""Judge each log against the others (Common §4.A, §8.A), as docs/cross-check.md describes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from bot.formats.log import Log
from bot.grouping import grouped
from bot.rules.contests.contest import Contest
from bot.rules.crosscheck.absent.heard import Heard, without_miscopies
from bot.rules.crosscheck.cut_short import spare_partners_of_cut_logs
from bot.rules.crosscheck.earlier_versions import consult_earlier_versions
from bot.rules.crosscheck.faults.header_call import Sites
from bot.rules.crosscheck.last_verdicts import give_last_verdicts
from bot.rules.crosscheck.passes import BandCheck
from bot.rules.crosscheck.working_log import Clocks, WorkingLog
from bot.rules.crosscheck.wrong_band import pair_across_bands
from bot.rules.scores.rulings import Rulings
from bot.rules.verdict import JudgedLog


def cross_check(
    placed: list[Log], contest: Contest, rulings: Rulings, earlier: Iterable[Log] = ()
) -> list[JudgedLog]:
    """Return the `placed` logs judged, in order. There is one for each station, band and part."""
    clocks: Clocks = {}
    logs = [WorkingLog(log, contest, clocks, log.key in rulings.as_written) for log in placed]
    # Ties between equal matches go by this order, and so never by that of the files.
    in_order = sorted(logs, key=lambda log: log.source.key)
    checks = list(_paired_bands(in_order))
    standing = [log for log in in_order if not log.superseded]
    unanswered = [line for check in checks for line in check.absent.lines]
    suspects = {line for check in checks for line in check.absent.suspects()}
    heard = Heard(standing, without_miscopies(unanswered, suspects))
    for check in checks:
        check.judge(heard)
    consult_earlier_versions(standing, earlier)
    pair_across_bands(standing)
    spare_partners_of_cut_logs(standing)
    judged = give_last_verdicts(logs, contest, rulings)
    for log in logs:
        log.close_lines()
    return judged


def _paired_bands(logs: list[WorkingLog]) -> Iterator[BandCheck]:
    groups = grouped(((log.source.part, log.source.band), log) for log in logs)
    checked: dict[tuple[int, str, str], list[WorkingLog]] = defaultdict(list)
    # The busiest band first: what it proves of a station serves on the others.
    for (part, band), group in sorted(groups.items(), key=lambda item: -_count_lines(item[1])):
        for log in group:
            same_header = checked[part, log.source.station, log.source.locator]
            log.busier_logs = same_header.copy()
            same_header.append(log)
        check = BandCheck(group, _sites(logs, part, band))
        check.pair()  # the next band is set up afterwards, and inherits these corrections
        yield check


def _sites(logs: list[WorkingLog], part: int, band: str) -> Sites:
    sites: Sites = defaultdict(set)
    for log in logs:
        other_band = log.source.part == part and log.source.band != band
        if other_band and log.source.category != "swl" and not log.superseded:
            sites[log.station].add(log.locator)
    return sites


def _count_lines(logs: list[WorkingLog]) -> int:
    return sum(len(log.records) for log in logs)
