"""Rendering a page, and the links that several kinds of page share."""

from collections.abc import Collection
from functools import cache

from jinja2 import Environment

from bot.render.jinja import environment
from bot.render.locale import unbroken
from bot.render.privacy import public_call, public_description
from bot.render.site import names
from bot.render.tables import cell_text, dx_text, rig_text
from bot.render.titles import bands_text, contest_dates, part_dates, winner_name
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS

File = tuple[str, bytes]  # the path is relative to the site's root


def page(path: str, template: str, /, **context: object) -> File:
    context |= {"root": "../" * path.count("/"), "names": names}  # for the links to other files
    return path, _jinja().get_template(f"site/{template}").render(context).encode()


def challenge_tabs(contest: Contest, others: Collection[str]) -> dict[str, str]:
    """Return the labels, by contest id, of the pages of a Challenge year that exist."""
    tabs = {f"{contest.year_id}-t{number}": f"T{number}" for number in (1, 2, 3, 4)}
    tabs[contest.year_id] = "Année"
    tabs = {key: label for key, label in tabs.items() if key == contest.id or key in others}
    return tabs if len(tabs) > 1 else {}


@cache
def _jinja() -> Environment:
    jinja = environment("fr").overlay()
    jinja.filters = jinja.filters | {
        "bands": bands_text,
        "call": public_call,
        "cell": cell_text,
        "dates": contest_dates,
        "days": part_dates,
        "description": public_description,
        "dx": dx_text,
        "in_paris": lambda moment: moment.astimezone(PARIS),
        "rig": rig_text,
        "unbroken": unbroken,
        "winner": winner_name,
    }
    return jinja
