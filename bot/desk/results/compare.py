"""The places, awards and texts of a contest's results, and what differs between two results."""

from decimal import Decimal

from msgspec import Struct

from bot.formats.stored import FrozenStored, Stored
from bot.render.privacy import one_line
from bot.render.titles import award_title, ranking_title
from bot.render.wording import say, tell
from bot.rules.results import Results


class Place(FrozenStored, frozen=True):
    title: str  # of a ranking or an award
    name: str
    rank: int
    score: Decimal
    is_award: bool = False


class Overview(Stored):
    places: dict[str, Place] = {}
    details: dict[str, str] = {}  # all else that is published, by its French label


class Move(Struct):
    title: str
    name: str
    before: Place | None
    after: Place | None
    is_award: bool

    @property
    def is_only_a_slide(self) -> bool:
        """Whether the station keeps its score, and only its place changes."""
        return bool(self.before and self.after and self.before.score == self.after.score)


class Changes(Struct):
    moves: list[Move] = []
    details: list[tuple[str, str, str]] = []  # label, before, after

    def __bool__(self) -> bool:
        return bool(self.moves or self.details)


def overview_of(results: Results) -> Overview:
    contest, places, details = results.contest, {}, {}
    for ranking in results.tables:
        title = tell(ranking_title(ranking, contest))
        for row in ranking.rows:
            key = f"{ranking.scope} {ranking.category} {row.station or row.name}"
            places[key] = Place(title, row.name, row.rank, row.score)
    for award in results.awards:
        row, title = award.row, tell(award_title(award, contest))
        grade = award.power_class or row.rank
        key = f"award {award.scope} {award.category} {grade} {row.station or row.name}"
        places[key] = Place(title, row.name, row.rank, row.score, is_award=True)
    for entry in results.entries:
        classes = "/".join(dict.fromkeys(map(entry.class_on, entry.bands)))
        where = {"locator": entry.locator, "department": entry.department or "–"}
        details[entry.station] = say("detail-entry", call=entry.call, classes=classes, **where)
    for scored in results.reports:
        details[scored.report.station] = say("detail-report", department=scored.report.department)
    if results.note:
        details[say("detail-note")] = results.note
    for remarks in results.soapbox:
        details[say("detail-remarks", call=remarks.station)] = remarks.text
    return Overview(places, details)


def changes(before: Overview, after: Overview) -> Changes:
    moves = []
    for key, place in (after.places | before.places).items():
        was, now = before.places.get(key), after.places.get(key)
        stays = was and now and (place.is_award or (was.rank, was.score) == (now.rank, now.score))
        if not stays:
            moves.append(Move(place.title, (now or place).name, was, now, place.is_award))
    moves.sort(key=lambda move: move.is_only_a_slide)
    listed = {move.name for move in moves if not (move.before and move.after)}
    # A former value is shown as a quote, where a line of its own could come back as an order.
    details = [
        (label, one_line(_detail(before, label)), _detail(after, label))
        for label in after.details | before.details
        if before.details.get(label) != after.details.get(label)
    ]
    # A station that comes or goes is in the moves already.
    return Changes(moves, [change for change in details if all(change) or change[0] not in listed])


def _detail(overview: Overview, label: str) -> str:
    """Return a detail without the call at its start, where that only repeats the label."""
    return overview.details.get(label, "").removeprefix(f"{label}, ")
