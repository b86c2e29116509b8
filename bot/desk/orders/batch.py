"""Carrying out a batch of the correcteur's orders, from a mail or the command line: all or none."""

import json
from collections.abc import Callable
from datetime import timedelta

from msgspec import Struct

from bot.desk.closing.close import send_digest
from bot.desk.decisions.grammar import Objection, Order, parse_order
from bot.desk.decisions.kinds import MEANINGS, Case, Meaning, examples_for, parse_date
from bot.desk.desk import Desk
from bot.desk.files.examine import Candidates, Examined, flag_superseded, only_contest
from bot.desk.files.store import Filing
from bot.desk.publishing.reports import Publication, publish
from bot.desk.results.compare import Move, ranking_moves
from bot.desk.results.compute import results_of
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.problem import Phrase
from bot.radio.callsign import language_of
from bot.render.letter import Letter, located, write_letter
from bot.rules.contest import Contest
from bot.rules.deadline import end_of_day
from bot.rules.results import Results
from bot.spool.trail import Decision


class BatchOutcome(Struct):
    """What came of a batch."""

    contest: Contest
    objections: list[tuple[str, Phrase]] = []  # with the line at fault
    taken: list[Decision] = []
    retried: list[int] = []
    moves: list[Move] = []
    publication: Publication | None = None
    asked: set[str] = set()


class _NothingApplied(Exception):
    """Rolls the batch back."""


class OrderBatch:
    def __init__(
        self,
        desk: Desk,
        contest: Contest,
        author: str,
        files: Callable[[Candidates], list[Examined]],
    ) -> None:
        """`files` examines the files that come with the orders, for `saisir`."""
        self._desk = desk
        self._contest = contest
        self._author = author
        self._files = files
        self._minutes = BatchOutcome(contest)
        self._results: Results | None = None

    def carry_out(self, lines: list[str]) -> BatchOutcome:
        try:
            with self._desk.spool.transaction():
                self._apply(lines)
        except _NothingApplied:
            return BatchOutcome(self._contest, self._minutes.objections)
        return self._minutes

    def _apply(self, lines: list[str]) -> None:
        desk, contest, minutes = self._desk, self._contest, self._minutes
        docket_before = ContestFiles(desk, contest)
        before = self._results = results_of(desk, contest)
        orders = []
        for line in lines:
            try:
                orders.append((line, parse_order(line)))
            except Objection as objection:
                minutes.objections.append((line, objection.phrase))
        # Wherever "publier" stands, it publishes what the other lines decide.
        for line, order in sorted(orders, key=lambda pair: pair[1].kind == "publish"):
            try:
                self._take(order)
            except Objection as objection:
                minutes.objections.append((line, objection.phrase))
        if minutes.objections:
            raise _NothingApplied
        after = self._results or results_of(desk, contest)
        minutes.moves = ranking_moves(before, after)
        self._tell_holders(docket_before, ContestFiles(desk, contest))
        if any(decision.kind == "publish" for decision in minutes.taken):
            minutes.publication = publish(desk, after)
        if "digest" in minutes.asked:
            send_digest(desk, after)

    def _take(self, order: Order) -> None:
        desk, contest = self._desk, self._contest
        if order.kind in ("digest", "trail", "help"):
            self._minutes.asked.add(order.kind)
        elif order.kind == "retry":
            self._retry(int(order.words["receipt"]))
        elif order.kind == "enter":
            self._record(order, self._enter(order))
        else:
            kinds, meaning = MEANINGS[order.kind]
            if contest.kind not in kinds:
                raise Objection(f"not-for-{contest.kind}")
            self._results = self._results or results_of(desk, contest)
            self._record(
                order, meaning(Case(desk, ContestFiles(desk, contest), self._results, order))
            )

    def _record(self, order: Order, meaning: Meaning) -> None:
        station, details = meaning
        spool = self._desk.spool
        decision = Decision(
            id=0,
            contest=self._contest.id,
            kind=order.kind,
            station=station,
            details=json.dumps(details),
            line=order.line,
            reason=order.reason,
            author=self._author,
            taken=self._desk.now(),
            last_submission=spool.submissions.last_id(),
        )
        self._minutes.taken.append(spool.trail.add(decision))
        if order.kind != "publish":  # which changes no result, and is the usual lone order
            self._results = None

    def _retry(self, number: int) -> None:
        mail = self._desk.spool.mails.get(number)
        if not mail or mail.state != "set-aside":
            raise Objection("not-set-aside", receipt=number)
        self._desk.spool.mails.settle(number, "new")
        self._minutes.retried.append(number)

    def _enter(self, order: Order) -> Meaning:
        desk, contest = self._desk, self._contest
        if contest.kind == "year":
            raise Objection("not-for-year")
        if any(decision.kind == "enter" for decision in self._minutes.taken):
            raise Objection("one-entry")
        day = parse_date(order.words["date"])
        if not contest.start.date() <= day <= desk.now().date() + timedelta(1):
            raise Objection("entry-date", start=contest.start.date())
        # The day's last instant: on time on the last day, and after that day's mails.
        arrived = min(end_of_day(day) - timedelta(seconds=1), desk.now())
        files = flag_superseded(self._files(only_contest(contest, desk.calendar)))
        if errors := [problem for one in files for problem in one.errors]:
            raise Objection("entry-refused", causes=" ".join(located(one, "fr") for one in errors))
        if not files:
            raise Objection("nothing-to-enter")
        number = desk.spool.mails.number_for_entry(arrived)
        for piece in (piece for one in files for piece in one.pieces):
            piece.contest = contest
        filed = Filing(desk, number, arrived, "", contest, lambda *_: "entered").file(files)
        submissions = [one.submission for one in filed]
        return submissions[0].station, {"submissions": [one.id for one in submissions]}

    def _tell_holders(self, before: ContestFiles, after: ContestFiles) -> None:
        """A station hears of any decision that changes its deadline or which files count."""
        counted = [
            {(one, docket.state_of(one)) for one in docket.standing()} for docket in (before, after)
        ]
        stations = {one.station for one, _ in counted[0] ^ counted[1]}
        extended = before.extensions.keys() | after.extensions.keys()
        stations |= {one for one in extended if before.deadline_of(one) != after.deadline_of(one)}
        for station in sorted(stations):
            standing = [pair for pair in counted[1] if pair[0].station == station]
            letter = write_letter(
                "standing",
                language_of(station),
                contest=self._contest,
                station=station,
                standing=sorted(standing, key=lambda pair: pair[0].id),
                deadline=after.deadline_of(station),
            )
            for address in sorted({before.holder(station), after.holder(station)} - {""}):
                self._desk.send(letter, address, "notice", self._contest)


def minutes_letter(desk: Desk, minutes: BatchOutcome, *, by_mail: bool = True) -> Letter:
    contest = minutes.contest
    letter = write_letter(
        "minutes",
        minutes=minutes,
        docket=ContestFiles(desk, contest),
        trail=desk.spool.trail.of(contest.id),
        closed=desk.spool.trail.is_closed(contest.id),
        published=desk.spool.trail.publication(contest.id),
        examples=examples_for(contest),
        address=desk.config.reply_address(contest) if by_mail else "",
        tag=desk.tag(contest),
    )
    letter.attachments = minutes.publication.unclaimed_diplomas if minutes.publication else []
    return letter
