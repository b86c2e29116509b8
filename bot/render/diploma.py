"""A winner's diploma, as a PDF (CCD §7, Challenge art. 13)."""

import json
import tomllib
from datetime import UTC, date, datetime, time

from bot.render.captions import contest_dates, winner_name
from bot.render.locale import long_date, number
from bot.render.privacy import one_line
from bot.render.titles import ranking_title
from bot.render.wording import tell
from bot.resources import TEMPLATES
from bot.rules.contest import Contest
from bot.rules.results import Award

_FOLDER = TEMPLATES / "diploma"
_PLACES = {1: "Première place", 2: "Deuxième place", 3: "Troisième place"}
_POWERS = {"A": "jusqu’à 20 W", "B": "jusqu’à 100 W", "C": "plus de 100 W"}  # CCD §8


def diploma_pdf(award: Award, contest: Contest, issued: date) -> bytes:
    """The same arguments give the same bytes, on any machine: the fonts are Typst's own."""
    import typst

    texts = {
        "contest": contest.name,
        "dates": contest_dates(contest),
        "kind": "Coupe et diplôme" if award.cup else "Diplôme",
        "to": f"décerné{'s' if award.cup else ''} {'au' if award.scope == 'departments' else 'à'}",
        "name": winner_name(award),
        "origin": _origin(award),
        "place": _place(award),
        "ranking": tell(ranking_title(award, contest)),
        "figures": _figures(award),
        "seal": award.power_class or str(award.row.rank),
        "issued": long_date(issued, "fr", "d MMMM y"),
    }
    # Passed as data, a text is never read as Typst markup.
    inputs = {"texts": json.dumps({key: one_line(text) for key, text in texts.items()})}
    pdf: bytes = typst.compile(
        str(_FOLDER / "diploma.typ"),
        root=str(_FOLDER),
        sys_inputs=inputs,
        ignore_system_fonts=True,
        timestamp=datetime.combine(issued, time(), UTC),
    )
    return pdf


def _origin(award: Award) -> str:
    row = award.row
    names: dict[str, str] = tomllib.loads((_FOLDER / "departments.toml").read_text("utf-8"))
    if award.scope == "departments":
        return names.get(row.name, "")
    department = f"{names[row.department]} ({row.department})" if row.department in names else ""
    return " · ".join(filter(None, [row.entry.locator if row.entry else "", department]))


def _place(award: Award) -> str:
    if award.power_class:
        return f"{_PLACES[1]} de la classe {award.power_class} ({_POWERS[award.power_class]})"
    return _PLACES[award.row.rank]


def _figures(award: Award) -> str:
    row = award.row
    if award.scope == "departments":
        return f"Places aux quatre trimestres : {', '.join(map(str, row.quarters))}"
    figures = [f"{number(row.score)} point{'s' if row.score >= 2 else ''}"]
    if row.entry and row.entry.best_dx:
        best = number(row.entry.best_dx.km or 0)
        figures += [f"{number(row.entry.qsos)} QSO", f"meilleure distance {best} km"]
    return " · ".join(figures)
