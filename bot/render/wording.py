"""The robot's sentences, from templates/wording/*.toml.

Each code has `fr` and `en` in str.format syntax, with these extra specs: `{x:n}` a number,
`{x:band}`, `{x:utc}` the HH:MM of a QSO minute, `{x:deadline}`, `{x:one|many}` a plural,
`{x:lower/higher}` a word for each sign, `{x:abs}`, and `{x:le}` or `{x:du}` a contest's name after
its article. Dates, instants (shown in Paris time), lists and nested phrases need no spec.
"""

import tomllib
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from string import Formatter
from typing import Any, TypeVar, get_args

from msgspec.structs import replace

from bot.formats.problem import Phrase, Problem
from bot.radio.band import band_label
from bot.radio.callsign import Language
from bot.render import locale
from bot.resources import TEMPLATES

Said = TypeVar("Said", bound=Phrase | Problem)


@cache
def catalogue() -> dict[str, dict[str, str]]:
    sentences: dict[str, dict[str, str]] = {}
    for path in sorted((TEMPLATES / "wording").glob("*.toml")):
        sentences |= tomllib.loads(path.read_text(encoding="utf-8"))
    return sentences


def say(code: str, language: Language = "fr", /, **values: object) -> str:
    sentence = ""
    for text, name, spec, _ in _pieces(code, language):
        sentence += text
        if name is not None:
            value = values[name]
            is_bare = not spec and type(value) in (str, int)  # most are, and scoring says thousands
            sentence += str(value) if is_bare else _format(value, spec or "", language)
    return sentence


def tell(phrase: Phrase | Problem, language: Language = "fr") -> str:
    said: dict[str, str] | None = phrase.values.get("as said")
    return said[language] if said else say(phrase.code, language, **phrase.values)


def worded(phrase: Said) -> Said:
    """Return a copy that holds its sentences, so that no later wording can alter them."""
    languages = get_args(Language)
    return replace(phrase, values={"as said": {name: tell(phrase, name) for name in languages}})


@cache
def _pieces(code: str, language: Language) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(catalogue()[code][language]))


def _format(value: Any, spec: str, language: Language) -> str:
    if isinstance(value, Phrase):
        return tell(value, language)
    if isinstance(value, list | tuple):
        return ", ".join(_format(item, spec, language) for item in value)
    if "|" in spec:
        singular, plural = spec.split("|")
        return singular if value == 1 or (value == 0 and language == "fr") else plural
    if "/" in spec:
        return spec.split("/")[int(value > 0)]
    if spec == "abs":
        return str(abs(value))
    if spec in ("le", "du"):
        return locale.with_article(value, spec)
    if spec == "n" or isinstance(value, Decimal):
        return locale.number(value, language)
    if spec == "band":
        return band_label(value)
    if spec == "utc":
        return locale.utc_time(value)
    if spec == "deadline":
        return locale.deadline(value, language)
    if isinstance(value, datetime):
        return locale.paris_time(value, language)
    if isinstance(value, date):
        return locale.long_date(value, language)
    return format(value, spec)
