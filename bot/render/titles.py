"""The names of rankings and awards."""

from bot.formats.problem import Phrase
from bot.rules.contest import Contest
from bot.rules.results import Award, Ranking


def ranking_title(ranking: Ranking | Award, contest: Contest) -> Phrase:
    category = Phrase(f"category-{ranking.category}")
    if ranking.scope == "departments":
        return Phrase("ranking-departments")
    if ranking.scope != "overall":
        return Phrase("ranking-band", {"band": ranking.scope, "category": category})
    code = "ranking-overall" if contest.kind == "ccd" else "ranking-complete"
    return Phrase(code, {"category": category})


def award_title(award: Award, contest: Contest) -> Phrase:
    if award.power_class:
        category = Phrase(f"category-{award.category}")
        return Phrase("award-class", {"power_class": award.power_class, "category": category})
    values = {"ranking": ranking_title(award, contest), "rank": award.row.rank}
    return Phrase("award-cup" if award.cup else "award-diploma", values)
