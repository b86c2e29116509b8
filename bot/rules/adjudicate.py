"""The one path from placed logs to results, shared by `check`, `score` and the daemon."""

from collections.abc import Iterable

from bot.formats.log import Log
from bot.radio.band import band_order
from bot.rules.alone import judge_alone
from bot.rules.contest import Contest
from bot.rules.crosscheck import cross_check
from bot.rules.ranking import diplomas, rank
from bot.rules.results import Results
from bot.rules.rulings import Rulings
from bot.rules.scoring import score_entries, score_log
from bot.rules.verdict import JudgedLog


def provisional_results(logs: Iterable[Log], contest: Contest, rulings: Rulings) -> Results:
    """Each log on its own: nothing here may reveal another's (Common §7.D)."""
    return _scored([judge_alone(log, contest) for log in _in_order(logs)], contest, rulings)


def final_results(
    logs: Iterable[Log], contest: Contest, rulings: Rulings, earlier: Iterable[Log] = ()
) -> Results:
    """`logs` has at most one log per station, band and part; `earlier`, their past versions."""
    results = _scored(cross_check(_in_order(logs), contest, rulings, earlier), contest, rulings)
    results.rankings = rank(results.entries, contest)
    results.awards = diplomas(results.rankings)
    return results


def _in_order(logs: Iterable[Log]) -> list[Log]:
    return sorted(logs, key=lambda log: (log.station, log.part, band_order(log.band)))


def _scored(judged: list[JudgedLog], contest: Contest, rulings: Rulings) -> Results:
    logs = [score_log(log, contest, rulings.unranked.get(log.log.key, "")) for log in judged]
    return Results(contest=contest, logs=logs, entries=score_entries(logs, contest, rulings))
