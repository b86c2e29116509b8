import tomllib
from string import Formatter

from bot.render.wording import catalogue
from bot.resources import TEMPLATES


def test_no_code_is_worded_twice():
    files = (TEMPLATES / "wording").glob("*.toml")
    assert sum(len(tomllib.loads(path.read_text())) for path in files) == len(catalogue())


def test_both_languages_use_the_same_values_and_only_the_correcteur_lacks_english():
    french_only = {}
    for name in ("correcteur.toml", "orders.toml", "remarks.toml"):
        french_only |= tomllib.loads((TEMPLATES / "wording" / name).read_text())
    for code, wording in catalogue().items():
        if code not in french_only:
            fr, en = (
                {field[1] for field in Formatter().parse(wording[language])} - {None}
                for language in ("fr", "en")
            )
            assert fr == en, code
