"""The transmitter's power, from SPowe."""

import re
from functools import lru_cache

_NUMBER = r"[0-9]{1,5}(?:\.[0-9]{1,4})?|\.[0-9]{1,4}"
_BARE = re.compile(rf"[<=~ ]*({_NUMBER})(?: ?(?:pep|hf|rf|max|out))?")
_WITH_UNIT = re.compile(
    rf"(?<![\w.-])(?:(?P<count>[1-9]) ?[x×*] ?|[0-9.]{{1,6}}-)?(?P<number>{_NUMBER}) ?"
    r"(?P<unit>kw|kilowatts?|mw|milliwatts?|watts?|wts?|w|dbm|dbw)(?:pep|hf)?(?!\w)"
)
_SPACED_THOUSANDS = re.compile(r"(?<![\w.])([0-9]) (?=[0-9]{3}(?![0-9]))")
_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![0-9])[1-9]\.[0-9]{3}(?![0-9]| ?k)")


@lru_cache(maxsize=256)
def parse_watts(text: str) -> float | None:
    """None for a valve's name, for `>100` and for `1.500`. Of several powers, the highest."""
    text = _SPACED_THOUSANDS.sub(r"\1", " ".join(text.lower().replace(",", ".").split()))
    if ">" in text or _THOUSANDS_OR_DECIMALS.search(text):
        return None
    if bare := _BARE.fullmatch(text):
        return float(bare[1])
    return max(map(_watts, _WITH_UNIT.finditer(text)), default=None)


def _watts(match: re.Match[str]) -> float:
    number, unit = float(match["number"]), match["unit"]
    if unit.startswith("db"):
        watts = 10 ** (min(number, 99) / 10 - (3 if unit == "dbm" else 0))
    else:
        watts = number * {"k": 1000, "m": 0.001, "w": 1}[unit[0]]
    return round(watts * int(match["count"] or 1), 6)
