"""A year's awards, handed out at the general assembly (Common §10.B)."""

from collections.abc import Iterator

from bot.render.diploma import diplomas_pdf
from bot.render.site.honours import Honours
from bot.render.site.names import awards_page, diplomas_file
from bot.render.site.page import File, page


def awards_pages(year: int, published: list[Honours]) -> Iterator[File]:
    """`published` are that year's contests."""
    published = sorted(published, key=lambda contest: contest.order)
    prizes = [prize for contest in published for prize in contest.prizes]
    if prizes:
        yield diplomas_file(year), year_pdf(year, published)
    yield page(
        awards_page(year),
        "awards.html",
        year=year,
        contests=[contest for contest in published if contest.prizes],
        diplomas=len(prizes),
        cups=sum(prize.cup for prize in prizes),
        pdf=diplomas_file(year),
    )


def year_pdf(year: int, published: list[Honours]) -> bytes:
    diplomas = [prize.diploma for contest in published for prize in contest.prizes]
    latest = max(contest.published for contest in published if contest.prizes)
    return diplomas_pdf(f"Diplômes {year}", diplomas, latest)
