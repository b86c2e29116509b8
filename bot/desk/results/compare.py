"""What differs between two states of the rankings."""

from decimal import Decimal

from msgspec import Struct

from bot.formats.problem import Phrase
from bot.render.titles import award_title, ranking_title
from bot.rules.results import Results

Standing = tuple[int, Decimal]  # place and score


class Move(Struct):
    title: Phrase  # of a ranking or an award
    name: str
    before: Standing | None
    after: Standing | None
    is_award: bool = False

    @property
    def is_only_a_slide(self) -> bool:
        """The same score, at another place."""
        return bool(self.before and self.after and self.before[1] == self.after[1])


def ranking_moves(before: Results, after: Results) -> list[Move]:
    old, new = _standings(before), _standings(after)
    moves = []
    for key in new | old:
        title, name, _ = new.get(key) or old[key]
        was, now = (side[key][2] if key in side else None for side in (old, new))
        is_award = key[0] == "award"
        has_moved = bool(was) != bool(now) if is_award else was != now
        if has_moved:
            moves.append(Move(title, name, was, now, is_award))
    return sorted(moves, key=lambda move: move.is_only_a_slide)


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
