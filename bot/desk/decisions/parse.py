"""From a line of plain French, with its reason after a colon, to a kind of order and its words."""

import re
from difflib import get_close_matches

from msgspec import Struct

from bot.desk.decisions.base import Decision, Request
from bot.desk.decisions.grammar import Objection, plain, split_reason, without_filler
from bot.desk.decisions.kinds import KINDS
from bot.rules.contest import Contest
from bot.settings import nearest

_EXAMPLES = {plain(kind.example): kind.example for kind in KINDS.values()}
_VERBS = sorted({example.split()[0] for example in _EXAMPLES})


class OrderLine(Struct):
    kind: type[Decision] | type[Request]
    words: dict[str, str]
    line: str
    reason: str


def verb_like(word: str, *, exactly: bool = False) -> str:
    """The order's verb that `word` is, or nearly is; else ""."""
    return next(iter(get_close_matches(word, _VERBS, n=1, cutoff=1 if exactly else 0.8)), "")


def parse_order(line: str) -> OrderLine:
    typed, reason = split_reason(line)
    bare = without_filler(typed)
    for kind in KINDS.values():
        if match := re.fullmatch(kind.pattern, bare):
            if kind.needs_reason and not reason:
                raise Objection("no-reason", line=typed)
            kind.check_reason(reason)
            words = {name: word for name, word in match.groupdict().items() if word}
            return OrderLine(kind, words, typed, reason)
    if verb := verb_like(bare.partition(" ")[0]):
        alike = [example for example in _EXAMPLES if example.startswith(verb)]
        raise Objection("unreadable", example=_EXAMPLES[nearest(plain(typed), alike)])
    raise Objection("not-an-order")


def examples_for(contest: Contest) -> list[str]:
    return [kind.example for kind in KINDS.values() if contest.kind in kind.contests]
