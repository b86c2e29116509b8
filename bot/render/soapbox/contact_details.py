"""Mail, web, phone and postal addresses in a sentence, known by their shape.

Narrower than what `privacy` takes out of a rig's name: prose is full of dates and frequencies.
"""

import re

from bot.formats.text import fold
from bot.radio.band import parse_band
from bot.render.privacy import DOMAINS, HIDDEN

# These domains are words too, and "merci.de plus" only lacks a space.
_ALSO_WORDS = "de|me|se|es|ca|si|no|be|it|at|us|re|radio|info|net|tv|pm|lu"
_DOT = r"(?:\.| ?[(\[{](?:dot|point|\.)[)\]}] ?| (?:dot|point|\.) )"
_AT = r"(?: ?(?:[@＠]|[(\[{<] ?(?:at|a|@|arobase) ?[)\]}>]|[_-]at[_-]) ?| arobase )"
_INTERNET = re.compile(
    r"(?<![\w.+-])(?:(?:[a-z]{2,6}://|www\.|mailto:)\S*[^\s.,;!?)]"
    rf"|[\w.+-]{{1,64}}(?:{_AT}[\w-]+(?:{_DOT}[\w-]+){{0,4}}{_DOT}[a-z]{{2,}}\b"
    r"|[@＠][a-z][\w-]+"
    rf"| (?:at|chez) [\w.-]{{1,64}}{_DOT}(?:{DOMAINS})\b(?! \w)"
    rf"| (?:at|chez) [\w.-]{{1,64}}{_DOT}(?:fr|com|org|net)\b"
    rf"|(?<=\w)\.(?!(?:{_ALSO_WORDS})(?: \w|['’]))(?:{DOMAINS})\b(?:/\S*[^\s.,;!?)])?))"
    r"|(?<=\.)(?:https?://|www\.)\S+",
    re.IGNORECASE,
)
_INTERNET_SIGN = re.compile(r"[@＠]|[.:]\S|\b(?:at|a[)\]}>]|arobase|chez)|_at_", re.IGNORECASE)

_NUMBER = re.compile(r"(?<![\w.])[+(]{0,2}\d+(?:[ ./()_–-]{1,3}\d+)*|(?<=[^\W\d])\.?0\d[\d .-]+\d")
_DATE_OR_TIME = re.compile(
    r"\d\d?([./-])\d\d?\1(?:19|20)?\d\d|20\d\d-\d\d-\d\d|[0-2]\d\.?[0-5]\d-[0-2]\d\.?[0-5]\d"
)
_PHONE_LABEL = re.compile(r"\b(?:t[ée]l\w*|phone|gsm|mobile|fax|whatsapp|sms)\W*$", re.IGNORECASE)

_TOWN = r"[A-ZÀ-Ý][\w'’-]+(?: (?:(?:sur|en|le|la|les|de|du) )?[A-ZÀ-Ý][\w'’-]+){0,3}"
_STREETS = r"rue|avenue|av\.|boulevard|bd|impasse|all[ée]e|lotissement|r[ée]sidence"
_ROADS = r"chemin|route|rte|place|quai|cours|square|hameau|cit[ée]|chauss[ée]e|via|calle"
_STREET_NAME = r"(?: (?:St\.|[\w'’-]+)){1,6}"
_POSTAL = re.compile(
    rf"\b\d{{1,4}}(?i: ?(?:bis|ter))?,? (?:(?i:{_STREETS})|(?i:{_ROADS})"
    rf"(?= (?:(?:de|du|des|la) )*(?:[dl]['’])?[A-ZÀ-Ý]|[^.!?]{{0,40}}\b\d{{5}}\b)){_STREET_NAME}"
    rf"|\b(?i:{_STREETS}|lieu-dit) (?:(?:de|du|des|la|le|les) )*(?:[dl]['’])?{_TOWN}"
    r"|\b\d{1,4},? (?:[A-Z][\w'’-]+ ){1,3}(?:Street|Road|Lane|Avenue|Close|Drive)\b"
    r"|\b[\w-]{2,30}(?:stra(?:ss|ß)e|str\.|straat|laan|weg) \d{1,4}\b"
    r"|\b(?i:B\.?P\.?|P\.?O\.? Box) ?\d+"
    r"|(?<![\d.,/-])\b(?:F-)?\d{5},? (?!(?i:[kmg]hz|kms?|points?|pts|qsos?|ssb|cw|utc)\b)"
    rf"(?![A-Z]+\d){_TOWN}"
)
_LABELLED_ADDRESS = re.compile(r"\b(ad?dress?e?(?: postale)? ?: ?).+", re.IGNORECASE)
_LABELS = frozenset(
    re.findall(
        r"\w+",
        """TEL TELEPHONE PHONE GSM MOBILE PORTABLE FAX E MAIL EMAIL COURRIEL MEL WEB SITE INTERNET
        ADRESSE POSTALE ADDRESS CONTACT NOM NAME MON MY OU ET FRANCE""",
    )
)
_SEVERAL_HIDDEN = re.compile(rf"{re.escape(HIDDEN)}(?:[ ,;/–-]*{re.escape(HIDDEN)})+")


def without_contact_details(line: str) -> str:
    if _INTERNET_SIGN.search(line):  # most lines have none, and the full pattern is slow
        line = _INTERNET.sub(HIDDEN, line)
    line = _NUMBER.sub(lambda found: HIDDEN if _is_phone(found) else found[0], line)
    line = _LABELLED_ADDRESS.sub(rf"\1{HIDDEN}", _POSTAL.sub(HIDDEN, line))
    return with_gaps_joined(line)


def with_gaps_joined(line: str) -> str:
    return _SEVERAL_HIDDEN.sub(HIDDEN, line)


def says_something(line: str) -> bool:
    """False for a row of dashes, or for `Tél. : […]`."""
    words = re.findall(r"[^\W_]+", fold(line))
    return not _LABELS.issuperset(words) if HIDDEN in line else bool(words)


def _is_phone(found: re.Match[str]) -> bool:
    number = found[0]
    if len(number) < 6:
        return False
    is_announced = number[0] == "+" or _PHONE_LABEL.search(found.string[: found.start()][-30:])
    pieces = number.split()
    if number[0] not in "+(0":
        pieces = [piece for piece in pieces if not _is_frequencies(piece)]
    digits = sum(
        char.isdigit() for piece in pieces if not _DATE_OR_TIME.fullmatch(piece) for char in piece
    )
    return digits >= (6 if is_announced else 9)


def _is_frequencies(text: str) -> bool:
    """As `144.300`, `10368.100` or `144/432/1296`."""
    megahertz = [piece.partition(".")[0] for piece in re.split("[/-]", text)]
    return text.count(".") <= len(megahertz) and all(
        len(number) > 2 and parse_band(number) for number in megahertz
    )
