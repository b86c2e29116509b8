"""Decode bytes of an unknown encoding, and read the lines, words and numbers in the text."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import compress

NumberedLine = tuple[int, str]

# No real line comes near this; cutting there bounds the cost of all that follows.
LONGEST_LINE = 2000

_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_USUAL_IN_FRENCH = frozenset("àâçéèêëîïôùûüœÉÈÀØ°²µ€’“”«»…–\N{NO-BREAK SPACE}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CYRILLIC_WORD = re.compile("[\udcc0-\udcff]{4,}")
_INVISIBLE = ("\0", "\x1a", "\ufeff", "\u200b")  # padding, DOS's end mark, marks left by joining
_CONTROL = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_SAMPLE = 4096
_WHOLE = re.compile(
    r"(?P<sign>[-+−–]?)"
    r"(?P<digits>[0-9]{1,15}|[1-9][0-9]{0,2}(?P<mark>[.,'’])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,3})"
    r"(?:[.,]0{1,2})?(?:pts?|points?)?"
)
_THOUSANDS_SPACE = re.compile(r"(?<=[0-9])\s(?=[0-9]{3}(?![0-9]))|(?<![0-9])\s|\s(?![0-9])")


def decode(data: bytes) -> str:
    """Return the text, with "\\n" for every line end."""
    encoding = wide_encoding(data)
    text = data.decode(encoding, "replace") if encoding else _decode_narrow(data)
    for character in _INVISIBLE:
        if character in text:  # far quicker than replacing nothing
            text = text.replace(character, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def numbered_lines(text: str) -> Iterator[NumberedLine]:
    """Return the lines that are not empty, each with the number that an editor gives it."""
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        lines = [line[:LONGEST_LINE] for line in lines]
    return compress(enumerate(lines, 1), lines)


def is_binary(text: str) -> bool:
    sample = text[:_SAMPLE]
    return len(_CONTROL.findall(sample)) * 20 > len(sample)


def clip(text: str, length: int = 60) -> str:
    """Return the text as one printable line, short enough to quote."""
    text = text.lstrip()[: max(LONGEST_LINE, length + 1)]
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub("", text))
    return _shorten(" ".join(text.split()), length)


def prose(text: str, length: int = 4000) -> str:
    """Return free text made printable and cut to `length`, with its line breaks."""
    lines = (clip(line, length) for line in text.strip()[: 2 * length].split("\n"))
    return _shorten("\n".join(lines), length)


def fold(text: str) -> str:
    """Return the text in upper case without accents, to compare words."""
    if text.isascii():
        return text.upper()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).upper()


def _shorten(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def wide_encoding(data: bytes) -> str | None:
    """Return the name of the UTF-16 or UTF-32 encoding that the data is in, if any."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"  # before UTF-16, whose mark starts the same
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) * 4 > min(len(data), _SAMPLE):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(data: bytes) -> str:
    """Decode UTF-8 where it is valid and a code page elsewhere: an edited file may mix them."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    page = _code_page(text)
    if page == "cp1251":
        return data.decode(page, "replace")
    high_half = bytes(range(128, 256)).decode(page, "replace")
    return _STRAY_BYTE.sub(lambda stray: high_half[ord(stray[0]) - 0xDC80], text)


def _code_page(text: str) -> str:
    """Return the code page that best explains the bytes that are not UTF-8, or cp1252 on a tie."""
    first = _STRAY_BYTE.search(text)
    sample = text[first.start() if first else 0 :][: 16 * _SAMPLE]
    strays = "".join(_STRAY_BYTE.findall(sample)).encode(errors="surrogateescape")
    if 2 * sum(map(len, _CYRILLIC_WORD.findall(sample))) > len(strays):
        return "cp1251"

    def usual_letters(page: str) -> int:
        return sum(map(strays.decode(page, "replace").count, _USUAL_IN_FRENCH))

    return max(_WESTERN_PAGES, key=usual_letters)


def parse_whole(text: str) -> int | None:
    """Return the whole number in `10 090`, `10.090` or `10090,00`. `10 15` and `2,5` give None."""
    match = _WHOLE.fullmatch(_THOUSANDS_SPACE.sub("", text.lower()))
    if not match:
        return None
    number = int("".join(filter(str.isdigit, match["digits"])))
    return number if match["sign"] in "+" else -number
