"""Writing a correcteur's mail again as exact orders, with a guess for each other sentence."""

import re
from collections.abc import Collection

from msgspec import Struct

from bot.desk.cases.case import Case
from bot.desk.decisions.grammar import CONDITION, NEGATION, has, plain, split_reason
from bot.desk.decisions.kinds.answers import parse_answers
from bot.desk.decisions.kinds.procedure import Publish
from bot.desk.decisions.parse import VERBS, kind_of
from bot.desk.intake.courtesy import signs_off
from bot.desk.orders.extract import Passage, on_one_line
from bot.desk.orders.finder import OrderFinder, answer_to, respelt, says

_CLAUSE_BREAK = re.compile(
    r"(?<=[;!?\n👍])|(?<=[:,])(?!\d)|(?<=\D[.)])(?=\s)|(?<=\d\.)(?=\s)|(?=\((?!(?:\S+ )?\d+\)))"
    r"|(?=\s(?:et|puis|mais|car|parce|sauf|sans(?! suite)|au lieu|vu|à cause|avant)\s)"
    r"|(?=\s(?:avec (?:une pén|\d)|ainsi qu|merci de|tu peux|vous pouvez))"
    r"|(?<=\d)(?=\s(?:oui|non|ok) p)",
    re.IGNORECASE,
)
# A comma is put after each of these answers, as in "1 oui 2 non publier".
_ANSWER = re.compile(r"((\d|premier|second)[ ):=/-]*(oui|non|ok|nn|nan|ouais)) (?!p[olr]|au)", re.I)
_NEXT_IN_LIST = re.compile(r"\s*(et )?((le|de|du|au|à|cas|celui|pour) )*\S*\d", re.IGNORECASE)
_TWO_ANSWERS = re.compile(r"(^|: *)(oui|non)(?: et |, | ?/ ?)(oui|non)\b(?! [pa])", re.IGNORECASE)
_REASON_IN_CLAUSE = re.compile(r"\d\S* .*?\b(pour (?!cent)\D{6,})$")  # "10 % pour numéros faux"
_AROUND_REASON = re.compile(r"^[\s,;:.-]*(car |parce que |motif : )?|[\s,;:]*$", re.IGNORECASE)
# Each gives the text of a note or a message, then what follows: quoted, after a colon, or reported.
_TEXT_FORMS = (
    r'[^:]*?:?\s*[«"“](.*)[»"”](.*)',
    r"[^:]*:(.*?)(?:fin du texte|$)(.*)",
    r".*? qu(?:e |['’])([^.?]*).?(.*)",
)
_DECIDES_NOTHING = "voir|bilan|journal|aide|écrire|note|prolonger"
_LONGEST_PASSAGE = 2000


class Rewritten(Struct):
    """A whole mail as exact orders."""

    orders: list[str] = []  # guesses included; an order that ends with ": " lacks its reason
    sure: list[str] = []  # the orders that were written exactly
    unread: list[str] = []  # the passages that gave no order
    has_guess: bool = False  # true even if the guess repeats an exact order, or is withheld
    withholds: bool = False  # the mail asks to publish, but another sentence puts that in doubt


class _Clause(Struct):
    """A piece of a sentence, with what it is about and the orders that it seems to give."""

    text: str = ""
    subject: str = ""  # the latest clause that names a station or a receipt
    cases: list[Case] = []  # named here or earlier, and still awaiting an answer
    orders: list[str] = []
    reason: str = ""
    is_on_publishing: bool = False


def rewrite(
    finder: OrderFinder, passages: list[Passage], refused: Collection[str] = ()
) -> Rewritten:
    """Return the mail as exact orders. The orders in `refused` are guessed at like other words."""
    mail, clauses, has_doubt = Rewritten(), [_Clause()], False
    for passage in passages:
        text, above = passage.text, plain(passage.above)
        if passage.is_order and on_one_line(text) not in refused:
            order, text = _split_order(finder, text)
            mail.sure.append(on_one_line(order))
            clauses.append(_Clause(orders=[Publish.example] if kind_of(order) is Publish else []))
            has_doubt |= kind_of(order) is Publish and _forbids_publishing(order)
        elif asked := [case for case in finder.cases if plain(case.question) in above]:
            clauses.append(_Clause(cases=asked[-1:]))
        is_signature = passage.is_signed and not says("oui, non, PUBLISH, DECIDES", respelt(text))
        if text and (passage.is_order or not is_signature) and _read(finder, text, clauses):
            mail.has_guess = True
        elif text:
            mail.unread.append(text)
            has_doubt |= passage.is_order
    orders = dict.fromkeys(mail.sure + _guesses(finder, clauses))
    mail.orders = [order for order in orders if kind_of(order) is not Publish]
    approves = not orders and any(says("APPROVES", respelt(clause.text)) for clause in clauses)
    if approves or len(orders) > len(mail.orders):
        mail.withholds = has_doubt or _has_doubt(clauses, mail.orders)
        mail.orders += [] if mail.withholds else [Publish.example]
    mail.has_guess |= approves
    return mail


def could_be_order(finder: OrderFinder, line: str) -> bool:
    return rewrite(finder, [Passage(line)]).has_guess


def _split_order(finder: OrderFinder, text: str) -> tuple[str, str]:
    """Return an exact order, and the end of its reason if that holds another order."""
    kind, head = kind_of(text), split_reason(text)[0]
    if not kind or kind.multiline or len(text) > _LONGEST_PASSAGE:
        return text, ""
    clauses = {found.start() for found in _CLAUSE_BREAK.finditer(text)}
    verbs = {found.start() for found in re.finditer("|".join(VERBS), text.replace("é", "e"))}
    for start in sorted(place for place in clauses | verbs if place > len(head) + 3):
        rest = re.sub(r"^\W*((et|puis) )*", "", text[start:])
        # A client may drop the line breaks, or add one.
        is_apart = start in clauses or text[start - 3 : start].isalpha() or ":" in rest
        is_order = bool(kind_of(rest)) or (start in clauses and _asks_to_publish(rest))
        if (is_apart and is_order) or (text[start - 1] == "\n" and could_be_order(finder, rest)):
            return text[:start].rstrip(" ,;"), rest
    return text, ""


def _read(finder: OrderFinder, text: str, clauses: list[_Clause]) -> bool:
    """Add a passage to the clauses. Return whether it gave an order."""
    text = _ANSWER.sub(r"\1, ", _TWO_ANSWERS.sub(r"\1cas 1 \2, cas 2 \3", text[:_LONGEST_PASSAGE]))
    pieces, first = list(filter(str.strip, _CLAUSE_BREAK.split(text))), len(clauses)
    for number, piece in enumerate(pieces):
        last, clause = clauses[-1], _clause(finder, piece, clauses[-1])
        goes_on = number > 0 and not last.text.endswith(tuple(".!?;"))
        is_listed = re.search(r"\d\S*$", last.text) and _NEXT_IN_LIST.match(piece)
        has_no_verb = piece.startswith(" et ") and not (last.orders or clause.orders)
        may_explain = goes_on or (not last.reason and (number > 0 or has("motif", plain(piece))))
        is_idle = not (clause.orders or clause.is_on_publishing)
        if goes_on and (has_no_verb or (is_listed and not (last.orders and clause.orders))):
            clause = _clause(finder, clauses.pop().text + piece, clauses[-1])
        elif may_explain and is_idle and _takes_reason(last, piece):
            last.text, last.reason = last.text + piece, last.reason + piece
            continue
        clauses.append(clause)
        if any(kind and kind.multiline for kind in map(kind_of, clause.orders)):
            clause.reason, after = _split_text("".join(pieces[number:]))
            _read(finder, after, clauses)
            break
    return any(clause.orders for clause in clauses[first:])


def _split_text(words: str) -> tuple[str, str]:
    """Return the text that a sentence gives for a note or a message, and what follows it."""
    forms = (re.fullmatch(form, words, re.DOTALL) for form in _TEXT_FORMS)
    return next(((found[1].strip(), found[2]) for found in forms if found), ("", ""))


def _clause(finder: OrderFinder, text: str, last: _Clause) -> _Clause:
    """Return what a clause says. If it names nothing, it is about the same as the last clause."""
    said, answers = respelt(text), parse_answers(",".join(last.orders))
    if signs_off(text.strip()) and len(text.split()) < 5:
        return _Clause()
    subject = text if finder.calls(text) or says("recu #", said) else last.subject
    cases = finder.cases_named(text, last.cases)
    reason = "".join(_REASON_IN_CLAUSE.findall(text))
    # A reply that names nothing is about the only open case, if there is just one.
    implied = finder.cases if len(finder.cases) == 1 and not subject else []
    stations = " ".join(call for case in implied for call in case.stations[:1])
    orders = finder.from_table("specific", text.removesuffix(reason), subject or stations)
    if not orders and (exact := finder.nearly_exact(text)):
        orders = [exact]
    if not orders and says("PUBLISH", said):
        orders = [Publish.example] if _asks_to_publish(text) else []
        return _Clause(text, subject, cases, orders, is_on_publishing=True)
    cases = cases or (implied if says("VERDICT", said) and not answers else [])
    orders = orders or [order for case in cases for order in answer_to(case, said)]
    if not orders and answers and says("SAME", said):
        orders = [order for case in cases for order in answer_to(case, last.orders[-1])]
    orders = orders or finder.from_table("general", text, text if answers else subject)
    if _is_hedged(text) or re.fullmatch(r"\s*si .*,", last.text, re.IGNORECASE):
        orders = [order for order in orders if has(_DECIDES_NOTHING, order)]
    if subject == last.text and not last.orders and len(subject.split()) > 4:
        reason = reason or subject  # "F5XYZ est passé par un relais, annulez son log"
    reason = reason if _needs_reason(orders) else ""
    return _Clause(text, subject, [] if orders else cases, orders, reason)


def _needs_reason(orders: list[str]) -> bool:
    return any(kind and kind.needs_reason for kind in map(kind_of, orders))


def _takes_reason(clause: _Clause, piece: str) -> bool:
    """Tell whether a clause's orders take this piece, which gives no order, as their reason."""
    is_given = clause.reason or clause.text.endswith(":") or has("^(car|parce) ", plain(piece))
    is_decision = clause.orders and not clause.is_on_publishing
    return _needs_reason(clause.orders) or bool(is_decision and is_given)


def _guesses(finder: OrderFinder, clauses: list[_Clause]) -> list[str]:
    """Return the guessed orders with their reasons. Of two that conflict, the later is meant."""
    guesses: dict[str, list[str]] = {}
    for clause in clauses:
        reason = _AROUND_REASON.sub("", clause.reason)
        for order in clause.orders:
            matter = re.sub(r"^(\d+|classe \S+|catégorie \S+) .*", r"\1", order)
            cases = [] if order == Publish.example else finder.cases
            lines = [line for case in cases for line in _button_for(order, case)] or [order]
            if reason or (_needs_reason(lines) and " : " not in lines[0]):
                lines = [on_one_line(f"{split_reason(line)[0]} : {reason}") for line in lines]
            guesses[matter] = lines
    return [order for orders in guesses.values() for order in orders]


def _button_for(order: str, case: Case) -> list[str]:
    """Return what the case's button says for this order, with its reason."""
    is_yes = order == f"{case.number} oui"
    return [line for line in case.orders if is_yes or split_reason(line)[0] == order]


def _has_doubt(clauses: list[_Clause], orders: list[str]) -> bool:
    """Tell whether a clause that gave no order may hold a decision, or put off the publication."""
    answered = {answer.number for order in orders for answer in parse_answers(order)}
    ruled_on = {clause.subject for clause in clauses if clause.orders} - {""}
    asks = [number for number, clause in enumerate(clauses) if clause.orders == [Publish.example]]
    for number, clause in enumerate(clauses):
        if clause.orders or not (said := respelt(clause.text)):
            continue
        left = (case for case in clause.cases if case.number not in answered)
        is_left = any({*case.orders}.isdisjoint(orders) for case in left)
        is_near = number + 1 >= min(asks, default=0)
        puts_off = is_near and (_is_hedged(said) or says("^apres, ^mais pas", said))
        is_matter = says("DECIDES, ok pour", said) or clause.text == clause.subject
        is_settled = clause.subject in ruled_on or says("UNCHANGED", said) or has(NEGATION, said)
        if clause.is_on_publishing or is_left or puts_off or (is_matter and not is_settled):
            return True
    return False


def _is_hedged(text: str) -> bool:
    """Tell whether a clause puts its matter off, sets a condition or asks a question."""
    said = respelt(text)
    is_question = "?" in text and not says("REQUEST", said)
    return is_question or says("LATER", said) or has(CONDITION, said)


def _forbids_publishing(text: str) -> bool:
    return _is_hedged(text) or has(rf"{NEGATION}|ne |n'|sauf|apres|le \d|\d+ ?h", respelt(text))


def _asks_to_publish(text: str) -> bool:
    """Tell whether a clause asks to publish now. A long one may only speak of publishing."""
    said = respelt(text)
    is_wish = says("GO", said) or len(said.split()) < 5
    return says("PUBLISH", said) and is_wish and not _forbids_publishing(text)
