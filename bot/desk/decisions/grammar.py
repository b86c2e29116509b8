"""The correcteur's language: one plain French line per decision, with its reason after a colon."""

import re
import unicodedata
from difflib import get_close_matches

from msgspec import Struct

from bot.formats.problem import Phrase
from bot.settings import nearest


class Objection(Exception):
    """Why an order cannot be carried out."""

    def __init__(self, code: str, **values: object) -> None:
        super().__init__(code)
        self.phrase = Phrase(f"objection-{code}", values)


class Order(Struct):
    kind: str
    words: dict[str, str]
    line: str
    reason: str


_CALL = r"(?P<call>(?=\S*\d)[a-z0-9/-]{3,20})"
_BAND = r"(?P<band>\d+(?:[.,]\d+)? ?(?:mhz|ghz|g|cm|m)?)"
_LOG = rf"{_CALL}(?: (?:bande )?{_BAND})?(?: partie (?P<part>\d))?"
_QSO = rf"qso {_LOG} ligne (?P<line>\d{{1,7}})"
_RECEIPT = r"(?:recu|courriel|mail|version) (?P<receipt>\d{1,12})"
_DATE = (
    r"(?:(?:lun|mar|mercre|jeu|vendre|same)di |dimanche )?"
    r"(?P<date>\d{1,2}[/.-]\d{1,2}[/.-](?:\d{4}|\d\d)|\d{4}-\d\d-\d\d|\d{1,2}(?:er)? [a-z]+ \d{4})"
)
_AMOUNT = r"(?P<value>\d{1,3}(?: \d{3})+|\d{1,9}(?:[.,]\d{1,2})?)"

# kind: (pattern, example). The patterns see no accents, capitals, articles or prepositions.
GRAMMAR = {
    "extend": (rf"prolonger (?:delai )?{_CALL} {_DATE}", "prolonger F5XYZ jusqu’au 02/04/2026"),
    "admit": (rf"admettre (?:{_RECEIPT}|(?:log )?{_CALL})", "admettre le reçu 12"),
    "accept": (rf"accepter {_RECEIPT}", "accepter le reçu 12"),
    "refuse": (rf"refuser {_RECEIPT}", "refuser le reçu 12"),
    "revert": (rf"revenir {_RECEIPT}", "revenir au reçu 12"),
    "cancel-qso": (rf"annuler {_QSO}", "annuler le QSO F5XYZ 144 ligne 45"),
    "restore-qso": (rf"retablir {_QSO}", "rétablir le QSO F5XYZ 144 ligne 45"),
    "as-written": (rf"annuler correction {_LOG}", "annuler la correction de F5XYZ 144"),
    "percent-off": (rf"penaliser {_CALL} {_AMOUNT} ?%", "pénaliser F5XYZ de 10 %"),
    "points-off": (
        rf"penaliser {_CALL} {_AMOUNT} ?(?:points?|pts?)",
        "pénaliser F5XYZ de 500 points",
    ),
    "cancel-log": (rf"annuler (?:log|compte rendu) {_LOG}", "annuler le log de F5XYZ 144"),
    "checklog": (rf"(?:log )?controle {_LOG}", "log de contrôle F5XYZ 144"),
    "category": (
        rf"categorie {_CALL} (?P<value>mono|multi|swl)(?:-? ?op\w*)?",
        "catégorie F5XYZ multi",
    ),
    "class": (rf"classe {_CALL} (?P<value>[abc])", "classe F5XYZ B"),
    "department": (rf"departement {_CALL} (?P<value>\w{{1,3}})", "département F5XYZ 31"),
    "address": (rf"adresse {_CALL} (?P<value>\S+)", "adresse F5XYZ f5xyz@example.org"),
    "propose-disqualification": (
        rf"proposer disqualification {_CALL}",
        "proposer la disqualification de F5XYZ",
    ),
    "confirm-disqualification": (
        rf"confirmer disqualification {_CALL}",
        "confirmer la disqualification de F5XYZ",
    ),
    "exclude": (rf"exclure {_CALL}(?: challenge)?(?: un an)?", "exclure F5XYZ"),
    "enter": (
        rf"saisir (?:fichiers? |log |compte rendu )?(?:recus? |poste )?{_DATE}",
        "saisir, reçu le 27/03/2026",
    ),
    "undo": (r"annuler decision (?P<number>\d{1,12})", "annuler la décision 7"),
    "retry": (rf"relancer {_RECEIPT}", "relancer le reçu 12"),
    "publish": (r"publier(?: resultats)?", "publier"),
    "digest": (r"bilan", "bilan"),
    "trail": (r"journal", "journal"),
    "help": (r"aide", "aide"),
}
_NEED_NO_REASON = {"retry", "publish", "digest", "trail", "help"}

# "a" is filler only before another word: at the end it is the power class.
_FILLER = re.compile(
    r"(?<!\S)(?:jusqu'|[ld]'|n[°º] ?|(?:le|la|les|de|du|des|au|a|en|sur|pour|no) )"
)
_REASON = re.compile(r":|\s(?:car|parce que)\s", re.IGNORECASE)
_HESITATION = re.compile(r"\b(non|pas|tard|demain|attend\w*|apres|avant|quand|si|des que)\b|\?")
_BULLET = re.compile(r"^(?:[-*•]|\d{1,2}[.)])\s+")
_OUTLOOK_LINK = re.compile(r"\s*<mailto:[^>]*>")


def plain(text: str) -> str:
    """With no capitals, accents, bullet or commas between words."""
    text = unicodedata.normalize("NFKD", text.lower().replace("’", "'").replace("º", "°"))
    text = _BULLET.sub("", "".join(char for char in text if not unicodedata.combining(char)))
    return " ".join(re.sub(r",(?!\d)|(?<!\d),", " ", text).split()).strip(" .!")


_EXAMPLES = {plain(example): example for _, example in GRAMMAR.values()}
_VERBS = sorted({example.split()[0] for example in _EXAMPLES})


def verb_like(word: str, *, exactly: bool = False) -> str:
    """The order's verb that `word` is, or nearly is; else ""."""
    return next(iter(get_close_matches(word, _VERBS, n=1, cutoff=1 if exactly else 0.8)), "")


def split_reason(line: str) -> tuple[str, str]:
    pieces = _REASON.split(_OUTLOOK_LINK.sub("", line[:1000]), maxsplit=1)
    return " ".join(pieces[0].split()), " ".join("".join(pieces[1:]).split())


def parse_order(line: str) -> Order:
    typed, reason = split_reason(line)
    bare = _FILLER.sub("", _FILLER.sub("", plain(typed)))
    for kind, (pattern, _) in GRAMMAR.items():
        if match := re.fullmatch(pattern, bare):
            if not reason and kind not in _NEED_NO_REASON:
                raise Objection("no-reason", line=typed)
            if kind == "publish" and _HESITATION.search(plain(reason)):  # mail cannot be recalled
                raise Objection("hesitant")
            words = {name: word for name, word in match.groupdict().items() if word}
            return Order(kind, words, typed, reason)
    if verb := verb_like(bare.partition(" ")[0]):
        alike = [example for example in _EXAMPLES if example.startswith(verb)]
        raise Objection("unreadable", example=_EXAMPLES[nearest(plain(typed), alike)])
    raise Objection("not-an-order")
