"""What ruling some lines the other way would change: a diploma, a place, or only points."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from bot.rules.ranking import diploma_class, diplomas, rank
from bot.rules.results import Entry, Ranking, Results, Row, ScoredLog
from bot.rules.scoring import score_entry, score_log
from bot.rules.verdict import JudgedLog, Record

Stake = Literal["diploma", "place", "points"]
STAKES: tuple[Stake, ...] = ("diploma", "place", "points")  # weightiest first


class Stakes:
    """Scores again only the stations concerned, and sets them against the others' scores."""

    def __init__(self, results: Results) -> None:
        self._contest = results.contest
        self._entries = {id(log): entry for entry in results.entries for log in entry.logs}
        self._scores: dict[tuple[str, str], list[Decimal]] = {}
        # By ranking, then by class that has a diploma; the best first.
        self._rivals: dict[tuple[str, str], dict[str, list[Entry]]] = defaultdict(dict)
        for ranking in results.rankings:
            table = ranking.scope, ranking.category
            self._scores[table] = sorted(row.score for row in ranking.rows)
            for entry in filter(None, (row.entry for row in ranking.rows)):
                power_class = diploma_class(entry, ranking, results.rankings)
                if power_class is not None:
                    self._rivals[table].setdefault(power_class, []).append(entry)

    def weigh(self, lines: Iterable[tuple[ScoredLog, Record]]) -> tuple[Stake, int]:
        """The stake and the points moved, were all these lines of ranked logs reversed at once."""
        reversed_lines: dict[int, set[int]] = defaultdict(set)
        concerned: dict[int, Entry] = {}
        for log, record in lines:
            reversed_lines[id(log)].add(record.qso.line)
            entry = self._entries[id(log)]
            concerned[id(entry)] = entry
        before = list(concerned.values())
        after = [self._rescored(entry, reversed_lines) for entry in before]
        moves = [abs(new.score - old.score) for old, new in zip(before, after, strict=True)]
        return self._stake(before, after), round(sum(moves))

    def _rescored(self, entry: Entry, reversed_lines: dict[int, set[int]]) -> Entry:
        logs = []
        for log in entry.logs:
            if lines := reversed_lines.get(id(log)):
                records = [_reverse(old) if old.qso.line in lines else old for old in log.records]
                judged = JudgedLog(log.log, records, log.call, log.locator)
                logs.append(score_log(judged, self._contest))
            else:
                logs.append(log)
        return score_entry(logs, self._contest, entry.ruling)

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
            if low < high and met > 1:  # its own score is among them
                return True
        return False

    def _leaders(self, rankings: list[Ranking], concerned: list[Entry]) -> list[Entry]:
        """The best other station of each class in these rankings."""
        skipped = {id(entry) for entry in concerned}
        leaders = {}
        for ranking in rankings:
            for rivals in self._rivals[ranking.scope, ranking.category].values():
                if leader := next((entry for entry in rivals if id(entry) not in skipped), None):
                    leaders[id(leader)] = leader
        return list(leaders.values())

    def _winners(self, entries: list[Entry]) -> set[tuple[str, str, str]]:
        awards = diplomas(rank(entries, self._contest))
        return {(award.scope, award.category, award.row.station) for award in awards}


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
