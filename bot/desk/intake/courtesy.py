"""Telling words that say something from a greeting, a signature or a footer.

Only what is known to be empty is a courtesy, so an unknown word is never dropped.
"""

import re
from itertools import takewhile

from bot.desk.decisions.grammar import plain
from bot.mail.reading.quoting import is_client_footer
from bot.radio.callsign import clean_call, is_call, is_listener


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GREETINGS = _words("bonjour bonsoir salut hello hi dear cher chers chere")
_FAREWELLS = _words(
    "73 73s 88 merci cordialement amicalement amities cdlt cdt cordiales salutations bientot "
    "journee soiree vous thanks thank regards tnx cheers"
)
_POLITE = _words(
    "a au aux avance avec beaucoup bien bon bonne bonnes ce cette d de des du en encore et l la le "
    "les ma madame meilleures mes messieurs mon monsieur nos notre om oms par pour qro robot s "
    "fin trafic sinceres tous tout toute toutes toi tres un une votre vos week end "
    "all and best for from kind many my of our the to you your vy"
)
_MONTHS = _words(
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre"
)
_HANDING_IN = _MONTHS | _words(
    "j je nous vous ci joint joints jointe jointes piece pieces pj voici voila veuillez trouver "
    "trouverez prie envoie envoi adresse transmets dessous log logs edi fichier fichiers compte "
    "comptes rendu rendus cr concours contest ccd courte duree challenge thf vhf uhf shf ref "
    "trimestre er e eme bande bandes mhz ghz m cm participation reception correction corrige "
    "correcteur organisation travail prochain prochaine rapport renvoi renvoyer demande final svp "
    "attached enclosed file files find here is please report resend"
)
_ABOUT_A_LOG = _words("portable fixe qrp locator puissance swl operateur")
_TITLES = _words(
    "correcteur correctrice responsable president secretaire tresorier membre commission radio "
    "club radioamateur op ex alias concours ccd challenge thf ref qra qth loc locator indicatif "
    "station tel dept departement qsl via bureau"
)
# Words that no name or signature holds, whatever their capitals.
_MATTER = re.compile(
    r"\?|\b(annul|attend|attention|classe\b|categorie|check|declass|delai|disqualif|dout"
    r"|erreur|errone|hors\b|ignor|rejet|sanction"
    r"|mais\b|mauvais|mono\b|multi|ne\b|non\b|oubli|pas\b|probleme|reclam|retard|retir|revoir"
    r"|sauf\b|supprim|suspen|urgent|verif|voir\b|cancel|error|mistake|not\b|wrong)"
)
_VERDICT = re.compile(
    r"\b(est|sont|doit|faut|sera|reste|ps|ok|oui|accord|je|on|bravo|triche|points?)\b|%|\bj'"
    r"|\ba (\w{4,}(er|ir)|admettre|raison|tort)\b|\b(sans|avec) [a-z]+\d|\ben [abc]\b"
    r"|\b(admet|admis|accept|ajout|compter|ecart|enlev|exclu|excus|penali|refus|valid)"
    r"|\b(gard|vir)e[rz]?\b"
)
_VERB_FIRST = re.compile(
    r"(?!roger)\w{2,}[^\Wi]er (?!\w+ \w*\d)", re.I
)  # not Olivier, Boulanger Paul
_FAREWELL_FIRST = re.compile(r"73|amities|amicalement|cordialement")
_SIGN_OFF = re.compile(r"(.*(?:,|\b73\b))(.*)")  # "Merci pour le bilan, Jean F5XYZ"
_CONTACT = re.compile(r"\S+@\S+|(?:https?://|www\.)\S+|\+?\d(?:[ .]?\d){8,}")
_FOOTER = re.compile(
    r"virus|confidenti|destinataire|desabonn|desinscri|unsubscribe|imprim"
    r"|interdit.{0,80} cet? (message|courriel|e-?mail)"
)
_ABOUT_THE_MAIL = re.compile(
    r"message|mail|courri|antivirus|sans virus|virus-free|abonn|inscri|subscri|environnement"
)
_FIRST_PERSON = re.compile(r"\b(je|j|mon|ma|mes|my|i)\b")
_WORD = re.compile(r"[^\W_]+")
_LONGEST_NAME = 3
_LONGEST_COURTESY = 30  # lines


def calls_in(line: str) -> list[str]:
    """Those in an address or a link aside."""
    words = map(clean_call, re.findall(r"\w+(?:-\d+)?", _CONTACT.sub(" ", line[:1000])))
    return [word for word in words if is_call(word) or is_listener(word)]


def has_contact(line: str) -> bool:
    return bool(_CONTACT.search(line[:1000]))


def raises_a_matter(line: str) -> bool:
    return bool(_MATTER.search(plain(_CONTACT.sub(" ", line[:1000]))))


def gives_a_verdict(line: str) -> bool:
    return raises_a_matter(line) or bool(_VERDICT.search(plain(_CONTACT.sub(" ", line[:1000]))))


def is_footer(text: str) -> bool:
    """Added by a phone, an antivirus, an employer or a list."""
    words = plain(text[:2000])
    return is_client_footer(text) or bool(_FOOTER.search(words) and not _FIRST_PERSON.search(words))


def other_words(line: str, known: frozenset[str] = frozenset()) -> list[str]:
    """As written: those that are no courtesy, number, call or contact detail."""
    words = _WORD.findall(_CONTACT.sub(" ", line[:1000]))
    empty = _GREETINGS | _FAREWELLS | _POLITE | known
    return [word for word in words if word.isalpha() and plain(word) not in empty]


def is_name(words: list[str]) -> bool:
    return len(words) <= _LONGEST_NAME and all(word[0].isupper() for word in words)


def is_name_or_title(line: str) -> bool:
    """`Jean Dupont, F5XYZ`, `Le correcteur du concours`."""
    in_lower_case = [plain(word) for word in _WORD.findall(line[:1000]) if word.islower()]
    return (_TITLES | {"de", "du", "des", "le", "la", "pour"}).issuperset(in_lower_case)


def is_farewell(line: str) -> bool:
    """`Merci et 73 de Jean`: what follows is a signature."""
    others = other_words(line)
    opening = takewhile(lambda word: word not in others, _WORD.findall(line[:100]))
    has_farewell = any(plain(word) in _FAREWELLS for word in opening)
    return has_farewell and is_name(others) and not raises_a_matter(line)


def is_signature(line: str, is_signed: bool) -> bool:
    """Of a line with a call in it. After a farewell, a word or two more may be a title."""
    if sign_off := _SIGN_OFF.fullmatch(line[:300]):
        opening, name = sign_off.groups()
        is_polite = _FAREWELLS.intersection(_WORD.findall(plain(opening)))
        if is_polite and calls_in(name) and not calls_in(opening):
            return is_signature(name, is_signed=False)
    if gives_a_verdict(line):
        return False
    others = other_words(line, _TITLES | _MONTHS)
    in_lower_case = [word for word in others if word.islower()]
    if is_signed or has_contact(line) or _FAREWELL_FIRST.match(plain(line[:100])):
        return len(in_lower_case) <= 2
    is_name_then_call = line.split()[:-1] == others and len(others) <= 2
    return not _VERB_FIRST.match(line) and (not in_lower_case or is_name_then_call)


def is_only_courtesy(lines: list[str]) -> bool:
    """Whether these say no more than `Bonjour, ci-joint mon log. 73 de Jean F5XYZ`."""
    if len(lines) > _LONGEST_COURTESY:
        return False
    is_signed = False
    for line in lines:
        # Not "log incomplet à cause d'un virus".
        if is_client_footer(line) or (is_footer(line) and _ABOUT_THE_MAIL.search(plain(line))):
            continue
        words = {plain(word) for word in _WORD.findall(line[:1000])}
        is_signed = is_signed or line == "--" or bool(words & _FAREWELLS - {"vous"})
        may_name = is_signed or words & _GREETINGS or calls_in(line)
        others = other_words(line, _HANDING_IN)
        is_named = may_name and is_name(others) and not all(map(str.isupper, others))
        if raises_a_matter(line) or words & _ABOUT_A_LOG or (others and not is_named):
            return False
    return True
