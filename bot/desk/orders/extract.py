"""Finding the orders in what a correcteur typed, among greetings, wrapped lines and a signature."""

import re

from bot.desk.decisions.grammar import Objection, plain, split_reason
from bot.desk.decisions.parse import verb_like

_GREETING = re.compile(r"(bonjour|bonsoir|salut|hello|merci)\b[^:\d]{0,30}")
_FAREWELL = re.compile(
    r"(merci (et )?|meilleures |mes |bien |tres )?"
    r"(73s?|cordialement|amicalement|amities|cdlt|salutations|bonne \w+|a bientot)\b.{0,40}"
)
_FOOTER = re.compile(r".*\b(sans virus|antivirus|avast)\b.*")
_REPORT_ROW = re.compile(r"[^:]*;.*;.*|total\s*;.*")
# Mail clients wrap plain text somewhere between these columns.
_WRAP_FROM, _WRAP_TO = 70, 80


def split_mail(typed: str) -> tuple[list[str], str]:
    """A mail's order lines, and the rows of a Challenge report typed among them.

    Courtesies and a signature are dropped, but never a line that could be an order.
    """
    orders: list[str] = []
    rows, signed, open_line = [], False, ""
    for line in map(str.strip, typed.split("\n")):
        text, previous, open_line = plain(line[:1000]), open_line, ""
        is_courtesy = not any(verb_like(word, exactly=True) for word in text.split())
        if not text:
            continue
        if _REPORT_ROW.fullmatch(text):
            rows.append(line)
        elif is_courtesy and (_FAREWELL.fullmatch(text) or _FOOTER.fullmatch(text)):
            signed = True
        elif _was_wrapped(previous, line) and not _is_order_with_reason(line):
            if verb_like(text, exactly=True):  # "…avant de", then "publier."
                raise Objection("wrapped", word=text)
            orders[-1] += f" {line}"
            open_line = line
        elif _could_be_order(line) if signed else not (is_courtesy and _GREETING.fullmatch(text)):
            orders.append(line)
            open_line = line if split_reason(line)[1] or line.endswith(":") else ""
    return orders, "\n".join(rows)


def _was_wrapped(previous: str, line: str) -> bool:
    return 0 < len(previous) <= _WRAP_TO and len(f"{previous} {line.split()[0]}") > _WRAP_FROM


def _is_order_with_reason(line: str) -> bool:
    return bool(split_reason(line)[1]) and _could_be_order(line)


def _could_be_order(line: str) -> bool:
    """A verb, even misspelt, alone or with a call or number: not `Adresse postale : …`."""
    first, _, rest = plain(split_reason(line)[0]).partition(" ")
    if verb_like(first) in ("publier", "bilan", "journal"):
        return True
    return bool(verb_like(first)) and any(char.isdigit() for char in rest)
