"""Whole numbers as people and spreadsheets write them."""

import re

_WHOLE = re.compile(
    r"(?P<sign>[-+−–]?)"
    r"(?P<digits>[0-9]{1,15}|[1-9][0-9]{0,2}(?P<mark>[.,'’])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,3})"
    r"(?:[.,]0{1,2})?(?:pts?|points?)?"
)
_THOUSANDS_SPACE = re.compile(r"(?<=[0-9])\s(?=[0-9]{3}(?![0-9]))|(?<![0-9])\s|\s(?![0-9])")


def parse_whole(text: str) -> int | None:
    """`10 090`, `10.090` and `10090,00` are one number. `10 15` and `2,5` are none."""
    match = _WHOLE.fullmatch(_THOUSANDS_SPACE.sub("", text.lower()))
    if not match:
        return None
    number = int("".join(filter(str.isdigit, match["digits"])))
    return number if match["sign"] in "+" else -number
