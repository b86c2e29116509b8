"""Turning answers to numbered cases into the orders that they stand for."""

from contextlib import suppress
from functools import cache, partial

from bot.desk.cases.listing import all_cases
from bot.desk.cases.register import hash_of
from bot.desk.decisions.grammar import Objection, split_reason
from bot.desk.decisions.kinds.answers import CaseAnswer, CloseCase, parse_answers
from bot.desk.decisions.parse import OrderLine, parse_order
from bot.desk.desk import Desk
from bot.rules.contests.contest import Contest


class AnswerReader:
    """Reads the lines of one mail. An order that two answers share is given once."""

    def __init__(self, desk: Desk, contest: Contest) -> None:
        self._cases = cache(partial(all_cases, desk, contest))  # only if a line answers one
        self._answered: dict[int, bool] = {}
        self._given: set[str] = set()

    def orders_in(self, line: str) -> list[OrderLine]:
        """Return the order on a line, or the orders that the line's answers stand for."""
        if not (answers := parse_answers(line)):
            return [parse_order(line)]
        orders = [order for answer in answers for order in self._orders_for(answer)]
        new = {order.line: order for order in orders if order.line not in self._given}
        self._given.update(new)
        return list(new.values())

    def _orders_for(self, answer: CaseAnswer) -> list[OrderLine]:
        number = answer.number
        case = next((case for case in self._cases() if case.number == number), None)
        if not case:
            raise Objection("no-such-case", number=number)
        if self._answered.setdefault(number, answer.is_yes) != answer.is_yes:
            raise Objection("yes-and-no", number=number)
        if lines := case.orders if answer.is_yes else case.orders_if_no:
            if answer.reason:
                lines = [f"{split_reason(line)[0]} : {answer.reason}" for line in lines]
            return [parse_order(line) for line in lines]
        if not case.is_open:
            raise Objection("case-closed", number=number)
        words = {"number": str(number), "evidence": hash_of(case.evidence)}
        typed = f"{number} {'oui' if answer.is_yes else 'non'}"
        return [OrderLine(CloseCase, words, typed, answer.reason)]


def orders_meant(desk: Desk, contest: Contest, lines: list[str]) -> list[str]:
    """Return these lines, then the orders that their answers stand for: `3 oui` may publish."""
    reader, meant = AnswerReader(desk, contest), list(lines)
    for line in filter(parse_answers, lines):
        with suppress(Objection):  # the batch will report it
            meant += [order.line for order in reader.orders_in(line)]
    return meant
