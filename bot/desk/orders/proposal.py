"""Carrying out what is sure in a mail, and turning the rest into one click."""

from collections.abc import Collection

from msgspec import Struct, field
from msgspec.structs import replace

from bot.desk.cases.listing import all_cases
from bot.desk.decisions.grammar import split_reason
from bot.desk.decisions.kinds.procedure import Publish
from bot.desk.decisions.parse import OrderLine, kind_of
from bot.desk.orders.batch import BatchOutcome, OrderBatch
from bot.desk.orders.extract import Passage
from bot.desk.orders.finder import OrderFinder
from bot.desk.orders.guess import Rewritten, rewrite
from bot.desk.orders.numbered import orders_meant
from bot.desk.results.compare import Changes
from bot.formats.problem import Phrase
from bot.render.wording import catalogue, say


class Proposal(Struct):
    """Orders that await the correcteur's click."""

    why: str  # the code of the sentence that says so
    orders: list[str]
    sentences: list[str]  # what they would do, in plain words
    sure: list[str] = []  # the orders of a second button
    effect: Changes = field(default_factory=Changes)


class ReplyReader:
    """Deals with the passages of one mail, and keeps what the answer must say of them."""

    def __init__(self, batch: OrderBatch) -> None:
        self._batch = batch
        self.finder = OrderFinder(batch.context)
        self.proposal: Proposal | None = None
        self.unread: list[str] = []

    def carry_out(self, passages: list[Passage], why_offered: str = "") -> BatchOutcome:
        """Run the orders, unless one is a guess or there is a reason only to offer them."""
        batch, mail = self._batch, self._rewrite(passages)
        if mail.has_guess or why_offered:
            outcome = BatchOutcome(batch.contest, self._propose(mail, why_offered or "guessed"))
            if mail.withholds and not mail.orders:
                self.proposal = Proposal("publish-withheld", [], [])
        else:
            is_unsure = bool(mail.unread) or any(passage.has_unsure_end for passage in passages)
            waiting = [order for order in mail.sure if self._must_wait(order, is_unsure)]
            outcome = batch.carry_out([order for order in mail.sure if order not in waiting])
            if waiting and not outcome.objections:
                orders = [Publish.example if kind_of(o) is Publish else o for o in waiting]
                asks = Proposal("publish-waits", orders, [say("would-publish")])
                self.proposal = Proposal("publish-withheld", [], []) if mail.withholds else asks
        self.mend(passages, outcome)
        return outcome

    def mend(self, passages: list[Passage], outcome: BatchOutcome) -> None:
        """If some lines were refused, propose the mail again with a guess in their place."""
        if refused := {line for line, _ in outcome.objections}:
            self._propose(self._rewrite(passages, refused), "mended")
            self.unread = [text for text in self.unread if text not in refused]

    def _rewrite(self, passages: list[Passage], refused: Collection[str] = ()) -> Rewritten:
        mail = rewrite(self.finder, passages, refused)
        self.unread = mail.unread
        return mail

    def _must_wait(self, order: str, is_unsure: bool) -> bool:
        """Tell whether an order would publish, which cannot be recalled, beside unread words."""
        desk, contest = self._batch.desk, self._batch.contest
        if not (is_unsure or split_reason(order)[1]) or not desk.spool.trail.is_closed(contest.id):
            return False
        return Publish in map(kind_of, orders_meant(desk, contest, [order]))

    def _propose(self, mail: Rewritten, why: str) -> list[tuple[str, Phrase]]:
        """Try the orders, and propose them if they would run. Return the objections to them."""
        # A sanction's reason is left for the correcteur to write, and is no obstacle to a trial.
        filled = {f"{line}à écrire" if line.endswith(": ") else line: line for line in mail.orders}
        trial = self._batch.carry_out(list(filled), is_trial=True)
        failed = {filled.get(line, line) for line, _ in trial.objections}
        contradicts = any(phrase.code == "objection-yes-and-no" for _, phrase in trial.objections)
        is_needed = contradicts or failed & {*mail.sure, Publish.example}
        if failed and why == "guessed" and not is_needed:
            # A guess that has no effect, or that only repeats an exact order, is left out.
            if kept := [order for order in mail.orders if order not in failed]:
                return self._propose(replace(mail, orders=kept), why)
        elif mail.orders and not trial.objections:
            sentences = [self._in_plain_words(order, trial) for order in trial.orders]
            sentences += [say("would-not-publish")] if mail.withholds else []
            sure = [order for order in mail.sure if kind_of(order) is not Publish]
            self.proposal = Proposal(
                why, mail.orders, sentences, sure if sure != mail.orders else []
            )
            self.proposal.effect = Changes() if trial.sealed else trial.effect
        return [(filled.get(line, line), phrase) for line, phrase in trial.objections]

    def _in_plain_words(self, order: OrderLine, trial: BatchOutcome) -> str:
        desk, contest, code = self._batch.desk, self._batch.contest, f"would-{order.kind.kind()}"
        words = {
            name: word.upper() if len(word) < 3 else word for name, word in order.words.items()
        }
        stations = (stored.station for stored in trial.taken if stored.line == order.line)
        words["station"] = next(stations, words.get("call", "").upper())
        if code == "would-close-case":
            titles = {case.number: case.title for case in all_cases(desk, contest)}
            words["title"] = titles[int(words["number"])]
        elif code == "would-undo":
            lines = {stored.id: stored.line for stored in desk.spool.trail.of(contest.id)}
            words["title"] = lines.get(int(words["number"]), "")
        return say(code, **words) if code in catalogue() else f"« {order.line} »"
