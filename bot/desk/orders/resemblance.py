"""Whether a line could be an order: well written, misspelt, or in the middle of a sentence."""

import re
from collections.abc import Collection

from bot.desk.decisions.grammar import plain, split_reason, without_filler
from bot.desk.decisions.kinds.procedure import Publish
from bot.desk.decisions.parse import BARE_VERBS, VERBS, kind_of, verb_like
from bot.desk.intake.courtesy import calls_in, gives_a_verdict, has_contact, is_signature

_NUMBERED = re.compile(r"\b(recu|decision|ligne|qso) ?\d")
_DAY = r"\d\d?(?:er)?(?:[/.-]\d| (?:janv|fevr|mars|avril|mai\b|juin|juil|aout|sept|oct|nov|dec))"
_RECEIPT = re.compile(rf"(?<!bien )\brecus? ?(?:#|numero|nr)? ?(?!73\b|5/5|5 5|{_DAY})\d")
_NUMBER = re.compile(  # not "appartement n° 4"
    r"(?:\ble |(?:^|\b(?:l[ea']|du|au|pour) ?)(?:n°|#|no|numero|envoi|courriel|mail|version) ?)"
    rf"(?!{_DAY})(\d{{1,12}})\b"
)
_ONE_ENTRY = re.compile(
    r"\b(le|la|ce|cette|son|dernier) (log|recu|retardataire|qso|ligne \d+|decision \d+)\b"
)
_NOT_YET = re.compile(r"\bpas (encore|avant|tout de suite|maintenant)|(^|: )attend(s|ez)\b")
# Said to a person: "faire suivre svp", "revenir vers moi".
_TO_A_READER = re.compile(r"\b(svp|stp|merci|priere|suivre|moi|nous|vous|reception|bonjour)\b")
_INFINITIVE = re.compile(
    r"(?!(olivier|didier|xavier|roger|pierre|andre|alexandre"
    r"|[nv]otre|autre|premier|dernier|encore|super|bonsoir)$)"
    r"[a-z]{3,}(er|ir|re)"
)
_SUBJECTS = re.compile(r"\b(qso|log|recu|ligne|decision|points?|classe|categorie)\b|%")
_PLEASE = {"svp", "stp", "merci", "jour", "complet", "decisions"}
_LAST_WORD_PUBLISHES = re.compile(r"([.;!] ?|\w{3}|\d)publier( les resultats)?$")
_LONGEST_ORDER = 8  # words
_REACH = 4  # words between a verb and what it bears on


def has_orders(lines: list[str]) -> bool:
    """For mail that anyone may send, so only its start is read."""
    return any(map(could_be_order, lines[:50]))


def could_be_order(line: str) -> bool:
    return starts_like_order(line) or _is_order_in_other_words(line)


def starts_like_order(line: str) -> bool:
    """An order's verb, even misspelt, and what it bears on: not `Adresse : 1 rue Haute`."""
    if kind_of(line):
        return True
    head, reason = split_reason(line)
    first, *rest = re.findall(r"[\w/-]+", without_filler(head)) or [""]
    verb = verb_like(first)
    if not verb or verb[0] != first[0]:
        return False
    if verb == Publish.example:
        return True
    if verb in BARE_VERBS:  # "Bilan bien reçu" asks for nothing, and Bilal is a name
        return _PLEASE.issuperset(rest) and (first == verb or head.islower())
    if _INFINITIVE.fullmatch(verb) and (reason or re.search(r"\d", head)):
        return True
    return bool(calls_in(head))


def is_more_than_a_reason(line: str) -> bool:
    """Of a line that may be the wrapped end of one: not `le log de F5XYZ porte bien ce numéro`."""
    words = plain(split_reason(line)[0]).split()
    if words[:1] != without_filler(split_reason(line)[0]).split()[:1] and line[0].islower():
        return False
    is_alike = could_be_order if line[0].isupper() or split_reason(line)[1] else starts_like_order
    return bool(kind_of(line)) or (len(words) <= _LONGEST_ORDER and is_alike(line))


def reads_as_command(line: str) -> bool:
    """`faire au mieux`: written as orders are, with a verb that the robot does not know."""
    text = plain(line[:1000])
    is_a_phrase = without_filler(text) != text and not _TO_A_READER.search(text)
    return line[0].islower() and is_a_phrase and bool(_INFINITIVE.fullmatch(text.split()[0]))


def hides_another_order(line: str) -> bool:
    """In its reason, as when a client drops the line breaks."""
    reason = plain(split_reason(line)[1])
    for piece in reason.split(":")[:-1]:
        starts = (found.start() for verb in VERBS for found in re.finditer(verb, piece))
        if any(kind_of(piece[start:]) and piece[start:].strip() not in VERBS for start in starts):
            return True
    return bool(_LAST_WORD_PUBLISHES.search(reason))


def names_a_receipt(line: str, receipts: Collection[int]) -> bool:
    """`le reçu 4`; `le n° 4`, if the contest has that receipt; `le dernier log est bon`."""
    text = plain(line[:1000])
    return (
        bool(_RECEIPT.search(without_filler(text)))
        or any(int(number) in receipts for number in _NUMBER.findall(text))
        or (bool(_ONE_ENTRY.search(text)) and gives_a_verdict(text))
    )


def asks_to_wait(line: str) -> bool:
    return bool(_NOT_YET.search(plain(line[:1000])))


def _is_order_in_other_words(line: str) -> bool:
    """`Merci de publier`, `OK pour admettre F5XYZ`, `disqualifier F5XYZ : fraude`."""
    words = re.findall(r"[\w/%-]+", without_filler(line[:1000]))
    for position, word in enumerate(words):
        is_conjugated = words[position - 1 : position] in (["je"], ["j"], ["on"])
        verb = verb_like(word) if is_conjugated else word
        is_action = verb in VERBS and _INFINITIVE.fullmatch(verb)
        following = " ".join(words[position + 1 : position + 1 + _REACH]).partition("73 ")[0]
        if word in ("publier", "publiez") or (is_action and _has_target(following)):
            return True
    head, reason = split_reason(line)
    if words and words[0] in VERBS and _INFINITIVE.fullmatch(words[0]):
        return bool(reason) or _has_target(head) or not _TO_A_READER.search(plain(head))
    if not _has_target(head) or has_contact(line):
        return False
    if _ends_in_order(head) or (reason and _SUBJECTS.search(plain(head))):
        return True
    # Some names end like verbs.
    is_verb = bool(reason) or not is_signature(line, is_signed=True)
    return bool(words and _INFINITIVE.fullmatch(words[0]) and is_verb)


def _has_target(text: str) -> bool:
    return bool(calls_in(text) or _NUMBERED.search(without_filler(text)))


def _ends_in_order(head: str) -> bool:
    words = head.split()
    return any(kind_of(" ".join(words[start:])) for start in range(1, len(words) - 1))
