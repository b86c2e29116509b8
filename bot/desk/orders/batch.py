"""Carrying out a batch of the correcteur's orders, from a mail or the command line: all or none."""

from typing import assert_never

from msgspec import Struct, field

from bot.desk.closing.send_digest import send_digest
from bot.desk.decisions.base import Asked, Decision, Request
from bot.desk.decisions.context import Attachments, Context
from bot.desk.decisions.grammar import Objection
from bot.desk.decisions.kinds.procedure import Publish
from bot.desk.decisions.parse import OrderLine, parse_order
from bot.desk.decisions.stored import details_of, files_of
from bot.desk.desk import Desk
from bot.desk.orders.notices import tell_holders
from bot.desk.publishing.reports import ReportsSent, publish
from bot.desk.results.compare import Move, ranking_moves
from bot.desk.results.compute import results_of
from bot.formats.problem import Phrase
from bot.rules.contest import Contest
from bot.rules.results import Results
from bot.spool.trail import StoredDecision


class BatchOutcome(Struct):
    contest: Contest
    objections: list[tuple[str, Phrase]] = []  # with the line at fault
    taken: list[StoredDecision] = []
    moves: list[Move] = []
    reports: ReportsSent | None = None
    asked: Asked = field(default_factory=Asked)


class _NothingApplied(Exception):
    """Rolls the batch back."""


class OrderBatch:
    def __init__(self, desk: Desk, contest: Contest, author: str, attachments: Attachments) -> None:
        self._desk = desk
        self._contest = contest
        self._author = author
        self._attachments = attachments
        self._outcome = BatchOutcome(contest)
        self._results: Results | None = None

    def carry_out(self, lines: list[str]) -> BatchOutcome:
        try:
            with self._desk.spool.transaction():
                self._apply(lines)
        except _NothingApplied:
            return BatchOutcome(self._contest, self._outcome.objections)
        return self._outcome

    def _apply(self, lines: list[str]) -> None:
        desk, contest, outcome = self._desk, self._contest, self._outcome
        files_before = files_of(desk.spool, contest)
        before = self._results = results_of(desk, contest)
        orders = []
        for line in lines:
            try:
                orders.append((line, parse_order(line)))
            except Objection as objection:
                outcome.objections.append((line, objection.phrase))
        # Wherever "publier" stands, it publishes what the other lines decide.
        for line, order in sorted(orders, key=lambda pair: pair[1].kind is Publish):
            try:
                self._take(order)
            except Objection as objection:
                outcome.objections.append((line, objection.phrase))
        if outcome.objections:
            raise _NothingApplied
        after = self._results or results_of(desk, contest)
        outcome.moves = ranking_moves(before, after)
        tell_holders(desk, files_before, files_of(desk.spool, contest))
        if any(order.kind is Publish for _, order in orders):
            outcome.reports = publish(desk, after)
        if outcome.asked.digest:
            send_digest(desk, after)

    def _take(self, order: OrderLine) -> None:
        desk, contest, outcome = self._desk, self._contest, self._outcome
        if contest.kind not in order.kind.contests:
            raise Objection(f"not-for-{contest.kind}")
        self._results = self._results or results_of(desk, contest)
        files = files_of(desk.spool, contest)
        context = Context(desk, files, self._results, self._attachments, outcome.taken, order.words)
        if issubclass(order.kind, Decision):
            self._record(order, order.kind.check(context))
        elif issubclass(order.kind, Request):
            order.kind.ask(context, outcome.asked)
        else:
            assert_never(order.kind)

    def _record(self, order: OrderLine, decision: Decision) -> None:
        spool = self._desk.spool
        stored = StoredDecision(
            id=0,
            contest=self._contest.id,
            kind=decision.kind(),
            station=decision.station,
            details=details_of(decision),
            line=order.line,
            reason=order.reason,
            author=self._author,
            taken=self._desk.now(),
            last_submission=spool.submissions.last_id(),
        )
        self._outcome.taken.append(spool.trail.add(stored))
        if order.kind is not Publish:  # which changes no result, and is the usual lone order
            self._results = None
