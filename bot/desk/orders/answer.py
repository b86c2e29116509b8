"""The answer to a batch of orders."""

from collections import defaultdict

from bot.desk.closing.cases import Button, Case, ReplyTo
from bot.desk.decisions.kinds.procedure import Publish, Undo
from bot.desk.decisions.parse import examples_for
from bot.desk.decisions.stored import decision_of, files_of
from bot.desk.desk import Desk
from bot.desk.orders.batch import BatchOutcome
from bot.desk.results.compare import Move, Standing
from bot.desk.versions.contest_files import ContestFiles
from bot.render.letter import Letter, write_letter
from bot.render.locale import number
from bot.render.wording import say, tell
from bot.spool.trail import StoredDecision


def answer_letter(desk: Desk, outcome: BatchOutcome, *, by_mail: bool = True) -> Letter:
    contest, trail = outcome.contest, desk.spool.trail
    files = files_of(desk.spool, contest)
    letter = write_letter(
        "answer",
        outcome=outcome,
        headline=_headline(outcome),
        taken=[_taken(stored, files) for stored in outcome.taken],
        shows_effect=any(stored.kind != Publish.kind() for stored in outcome.taken),
        awards=[move for move in outcome.moves if move.is_award],
        places=_places(outcome.moves),
        trail=trail.of(contest.id),
        closed=trail.is_closed(contest.id),
        published=trail.publication(contest.id),
        examples=examples_for(contest),
        reply_to=ReplyTo.of(desk, contest) if by_mail else ReplyTo(),
    )
    letter.attachments = outcome.reports.unclaimed_diplomas if outcome.reports else []
    return letter


def _headline(outcome: BatchOutcome) -> str:
    if outcome.objections:
        return say("answer-refused")
    if outcome.reports:
        return say("answer-published")
    return say("answer-taken" if outcome.taken else "answer-received", count=len(outcome.taken))


def _taken(stored: StoredDecision, files: ContestFiles) -> Case:
    decision = decision_of(stored)
    text = " ".join([f"{stored.in_full}.", *map(tell, decision.remarks(files))])
    undo = Button("Annuler", f"annuler la décision {stored.id} : erreur de ma part")
    return Case(
        text, f"Décision {stored.id}.", "good", [] if isinstance(decision, Undo) else [undo]
    )


def _places(moves: list[Move]) -> dict[str, list[list[str]]]:
    """By ranking: each call, with its place before and after."""
    tables = defaultdict(list)
    for move in moves:
        if not move.is_award:
            tables[tell(move.title)].append([move.name, _place(move.before), _place(move.after)])
    return tables


def _place(standing: Standing | None) -> str:
    return f"{standing[0]} ({number(standing[1])})" if standing else say("report-unranked")
