"""Sorting the lines of a correcteur's mail into exact orders, courtesies and other sentences.

What the robot wrote is never an order. Nothing here guesses what a sentence means.
"""

import re
from collections.abc import Callable
from itertools import takewhile

from msgspec import Struct

from bot.desk.decisions.grammar import WRITE_ABOVE, Objection, plain, split_reason
from bot.desk.decisions.parse import kind_of
from bot.desk.intake.courtesy import is_courtesy, is_footer, signs_off
from bot.formats.problem import Phrase
from bot.mail.reading.lines import Line

_REPORT_ROW = re.compile(r"(?!.*[a-z]{2} [a-z]{2})([^:]*[;\t].*[;\t].*|(?i:total)\s*[;\t].*)")
_END_OF_TEXT = re.compile(r"\W*fin( (de la |de |du )?(note|texte|message))?\W*")
_SENTENCE_END = re.compile(r"[.!?…][\s»\")]*$")
_UNFINISHED = re.compile(r"(:|\b(de|du|à|le|la|pour|pas|ne|et|ou|sans|avec|que|faut|d['’]))$")
_WRAP_FROM, _WRAP_TO = 55, 80  # the columns between which clients wrap plain text
_MOST_PASSAGES = 500


class Passage(Struct):
    """An exact order or other words, with the lines onto which the client wrapped them."""

    text: str
    is_order: bool = False
    is_signed: bool = False  # it stands at or below a sign-off
    has_unsure_end: bool = False  # its last lines may not belong to it
    above: str = ""  # the last lines since the passage before, which may quote a case


class Extracted(Struct):
    """The lines of a mail, sorted by what they are."""

    passages: list[Passage] = []
    rows: list[str] = []  # of a Challenge report typed among them
    footers: list[str] = []  # in a marked signature, or below a button's last line
    objections: list[tuple[str, Phrase]] = []  # with the line at fault
    may_quote_us: bool = False  # one of the orders may be the robot's words


def extract(lines: list[Line], sender: str, has_guess: Callable[[str], bool]) -> Extracted:
    """Sort the lines. `sender` is the From field; a line that `has_guess` may end a note."""
    found = Extracted()
    marks = (
        n for n, line in enumerate(lines) if line.author == "sender" and WRITE_ABOVE in line.text
    )
    button_end, is_signed, unread = next(marks, len(lines)), False, 0
    for number, line in enumerate(lines):
        if number < unread or number == button_end or line.author == "robot" or not line.text:
            continue
        if len(found.passages) >= _MOST_PASSAGES:
            return Extracted(objections=[("", Objection("too-long").phrase)])
        text, kind = line.text, kind_of(line.text)
        is_signed |= bool(found.passages) and signs_off(text)
        if line.author == "quotation":
            if kind and not (kind.multiline and ":" not in text):  # not our "Note du correcteur"
                found.objections.append((text, Objection("in-quotation").phrase))
        elif not kind and _is_row(lines, number):
            found.rows.append(text)
        elif not kind and is_courtesy(text, sender):
            continue
        elif (line.place == "signature" or number > button_end) and (not kind or kind.multiline):
            found.footers.append(text)
        elif kind and kind.multiline and (is_signed or is_footer(text)):  # as "Note : ce courriel…"
            found.passages.append(Passage(text, is_signed=True))
        else:
            below = takewhile(
                _is_typed, lines[number:] if number > button_end else lines[number:button_end]
            )
            texts = [other.text for other in below]
            if kind and kind.multiline:
                passage, length = _read_text(texts, sender, has_guess)
            else:
                passage, length = _unwrap(texts, sender)
            passage.above = " ".join(other.text for other in lines[unread:number][-6:])
            passage.is_signed, unread = is_signed, number + length
            found.passages.append(passage)
            found.may_quote_us |= passage.is_order and line.author == "either"
    return found


def on_one_line(order: str) -> str:
    """Join the lines of an order, unless it is of a kind that keeps its line breaks."""
    kind = kind_of(order)
    return order if kind and kind.multiline else order.replace("\n", " ")


def _is_typed(line: Line) -> bool:
    return line.author in ("sender", "either")


def _is_row(lines: list[Line], number: int) -> bool:
    """Tell whether a line is a row of a Challenge report, or a mistyped row among others."""
    text, around = lines[number].text[:300], lines[max(number - 1, 0) : number + 2]
    is_among_rows = any(_REPORT_ROW.fullmatch(other.text[:300]) for other in around)
    is_figures = bool(re.search(r"\d\W+\d|[;\t]", text))
    return is_among_rows and is_figures and lines[number].author == "sender"


def _unwrap(texts: list[str], sender: str) -> tuple[Passage, int]:
    """Return the passage that starts at the first line, and how many lines it takes."""
    whole, length, is_order = texts[0], 1, bool(kind_of(texts[0]))
    for last, text in zip(texts, takewhile(bool, texts[1:]), strict=False):
        is_full = len(last) <= _WRAP_TO and len(f"{last} {text.split()[0]}") > _WRAP_FROM
        may_go_on = is_full and (bool(split_reason(whole)[1]) or not is_order)
        is_new = kind_of(text) or is_courtesy(text, sender) or _REPORT_ROW.fullmatch(text[:300])
        if _UNFINISHED.search(last):
            goes_on = not is_new or (may_go_on and not last.endswith(":"))
        else:
            goes_on = may_go_on and not is_new and not re.match(r"[A-ZÀ-Ý]\D|[-*•]", text)
        if not (goes_on or text.startswith(":")):
            break
        # In a reason, the break is kept: what follows it may yet be another decision.
        whole += f"\n{text}" if is_order and not _UNFINISHED.search(last) else f" {text}"
        length += 1
    return Passage(whole, is_order, has_unsure_end="\n" in whole), length


def _read_text(
    texts: list[str], sender: str, has_guess: Callable[[str], bool]
) -> tuple[Passage, int]:
    """Return an order whose text runs over several lines, and how many lines it takes.

    The text ends at `fin de la note`. Failing that, it ends with its last full sentence before
    an order, a sign-off or a signature.
    """
    for number, text in enumerate(texts[1:], 1):
        if _END_OF_TEXT.fullmatch(plain(text[:100])):
            return Passage("\n".join(texts[:number]), is_order=True), number + 1
        if kind_of(text):
            break
    length = 1
    for number, text in enumerate(texts[1:], 1):
        is_first = length == 1 and texts[0].endswith(":")
        is_sentence = bool(_SENTENCE_END.search(text))
        is_end = is_footer(text) or (is_courtesy(text, sender) and not (is_sentence or is_first))
        may_decide = not (is_sentence and texts[number - 1]) and not is_first
        if text and (kind_of(text) or is_end or (may_decide and has_guess(text))):
            break
        if text and (is_first or is_sentence or not _SENTENCE_END.search(texts[length - 1])):
            length = number + 1 if is_first or is_sentence or texts[number - 1] else length
    return Passage("\n".join(texts[:length]), is_order=True, has_unsure_end=length > 1), length
