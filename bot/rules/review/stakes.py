"""What ruling some lines the other way would change: a diploma, a place, or only points."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from bot.rules.contests.contest import Contest
from bot.rules.results import Entry, Ranking, Results, Row, ScoredLog
from bot.rules.scores.ranking import diplomas, rank, rivals
from bot.rules.scores.rulings import Rulings
from bot.rules.scores.scoring import score_entries, score_entry, score_log
from bot.rules.verdict import JudgedLog, Record

Stake = Literal["diploma", "place", "points"]
STAKES: tuple[Stake, ...] = ("diploma", "place", "points")  # weightiest first


class Stakes:
    """Weighs rulings by scoring again only the stations concerned, against the others' scores."""

    def __init__(self, results: Results) -> None:
        self._contest = results.contest
        self._entries = {id(log): entry for entry in results.entries for log in entry.logs}
        self._scores: dict[tuple[str, str], list[Decimal]] = {}
        self._rivals: dict[tuple[str, str], list[list[Row]]] = defaultdict(list)  # for each diploma
        for ranking in results.rankings:
            table = ranking.scope, ranking.category
            self._scores[table] = sorted(row.score for row in ranking.rows)
            self._rivals[table] += rivals(ranking, results.rankings).values()

    def weigh(self, lines: Iterable[tuple[ScoredLog, Record]]) -> tuple[Stake, int]:
        """Return the stake and the points moved if all these ranked lines were reversed."""
        reversed_lines = _by_log(lines)
        concerned = (self._entries[log] for log in reversed_lines)
        before = list({id(entry): entry for entry in concerned}.values())
        after = [_rescored(entry, reversed_lines, self._contest) for entry in before]
        moves = [abs(new.score - old.score) for old, new in zip(before, after, strict=True)]
        return self._stake(before, after), round(sum(moves))

    def _stake(self, before: list[Entry], after: list[Entry]) -> Stake:
        old, new = rank(before, self._contest), rank(after, self._contest)
        moves_a_place = _order(old) != _order(new) or self._meets_a_rival(old, new)
        if moves_a_place or not all(entry.score for entry in before + after):
            leaders = self._leaders(old, before)
            if self._winners(before + leaders) != self._winners(after + leaders):
                return "diploma"
        return "place" if moves_a_place else "points"

    def _meets_a_rival(self, old: list[Ranking], new: list[Ranking]) -> bool:
        new_rows = _rows(new)
        for (scope, category, station), row in _rows(old).items():
            scores = self._scores[scope, category]
            low, high = sorted((row.score, new_rows[scope, category, station].score))
            met = bisect_right(scores, high) - bisect_left(scores, low)
            if low < high and met > 1:  # the station's present score is one of those met
                return True
        return False

    def _leaders(self, rankings: list[Ranking], concerned: list[Entry]) -> list[Entry]:
        """Return the best station of each class in these rankings, apart from `concerned`."""
        skipped = {id(entry) for entry in concerned}
        leaders = {}
        for ranking in rankings:
            for rows in self._rivals[ranking.scope, ranking.category]:
                others = (row.entry for row in rows if id(row.entry) not in skipped)
                if leader := next(others, None):
                    leaders[id(leader)] = leader
        return list(leaders.values())

    def _winners(self, entries: list[Entry]) -> set[tuple[str, str, str]]:
        awards = diplomas(rank(entries, self._contest))
        return {(award.scope, award.category, award.row.station) for award in awards}


def with_lines_reversed(results: Results, lines: Iterable[tuple[ScoredLog, Record]]) -> Results:
    """Return the rankings and diplomas as they would be with these lines ruled the other way."""
    reversed_lines = _by_log(lines)
    entries = [_rescored(entry, reversed_lines, results.contest) for entry in results.entries]
    return _ranked(entries, results.contest)


def without_logs(results: Results, logs: list[ScoredLog]) -> Results:
    """Return the rankings and diplomas as they would be if these logs were not ranked."""
    left_out = {id(log) for log in logs}
    rulings = Rulings(stations={entry.station: entry.ruling for entry in results.entries})
    return with_logs(results, [log for log in results.logs if id(log) not in left_out], rulings)


def with_logs(results: Results, logs: list[ScoredLog], rulings: Rulings) -> Results:
    """Return the rankings and diplomas of these logs. Only the entries that differ are scored."""
    ranked = {id(log): log for log in logs if not log.unranked}
    known = {id(log) for entry in results.entries for log in entry.logs}
    changed = {log.station for key, log in ranked.items() if key not in known}
    changed |= {
        entry.station
        for entry in results.entries
        if any(id(log) not in ranked for log in entry.logs)
        or entry.ruling != rulings.stations.get(entry.station, entry.ruling)
    }
    entries = [entry for entry in results.entries if entry.station not in changed]
    to_score = (log for log in logs if log.station in changed)
    entries += score_entries(to_score, results.contest, rulings)
    return _ranked(entries, results.contest)


def _by_log(lines: Iterable[tuple[ScoredLog, Record]]) -> dict[int, set[int]]:
    numbers: dict[int, set[int]] = defaultdict(set)  # by the id of the log
    for log, record in lines:
        numbers[id(log)].add(record.qso.line)
    return numbers


def _ranked(entries: list[Entry], contest: Contest) -> Results:
    rankings = rank(entries, contest)
    return Results(contest=contest, rankings=rankings, awards=diplomas(rankings))


def _rescored(entry: Entry, reversed_lines: dict[int, set[int]], contest: Contest) -> Entry:
    if reversed_lines.keys().isdisjoint(map(id, entry.logs)):
        return entry
    logs = []
    for log in entry.logs:
        lines = reversed_lines.get(id(log), ())
        records = [_reverse(old) if old.qso.line in lines else old for old in log.records]
        judged = JudgedLog(log.log, records, log.call, log.locator)
        logs.append(score_log(judged, contest) if lines else log)
    return score_entry(logs, contest, entry.ruling)


def _reverse(record: Record) -> Record:
    return replace(record, verdict="cancelled" if record.counts else "confirmed")


def _rows(rankings: list[Ranking]) -> dict[tuple[str, str, str], Row]:
    return {
        (ranking.scope, ranking.category, row.station): row
        for ranking in rankings
        for row in ranking.rows
    }


def _order(rankings: list[Ranking]) -> dict[tuple[str, str, str], int]:
    return {key: row.rank for key, row in _rows(rankings).items()}
