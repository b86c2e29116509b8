"""The French captions that the site, the magazine's tables and the diplomas share."""

from datetime import date, timedelta

from bot.render.locale import long_date
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.rules.results import Award


def contest_dates(contest: Contest) -> str:
    """`22 mars 2026`, `11 et 18 janvier, 8 et 15 février 2026`, or a Challenge's span."""
    minute = timedelta(minutes=1)
    if contest.kind != "ccd":
        first, last = contest.start.astimezone(PARIS), (contest.end - minute).astimezone(PARIS)
        return f"du {long_date(first, 'fr', 'd MMMM')} au {long_date(last, 'fr', 'd MMMM y')}"
    days = {day.date() for part in contest.parts for day in (part.start, part.end - minute)}
    months: dict[date, list[str]] = {}
    for day in sorted(days):
        months.setdefault(day.replace(day=1), []).append("1er" if day.day == 1 else str(day.day))
    texts = (f"{_and(dates)} {long_date(month, 'fr', 'MMMM')}" for month, dates in months.items())
    return f"{', '.join(texts)} {max(days).year}"


def winner_name(award: Award) -> str:
    return f"Département {award.row.name}" if award.scope == "departments" else award.row.name


def _and(words: list[str]) -> str:
    return " et ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
