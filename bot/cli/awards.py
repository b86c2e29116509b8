"""The command `awards`: a year's diplomas and cups, from its publications (Common §10.B)."""

from argparse import Namespace

from bot.cli.output import print_json, print_table
from bot.cli.robot import open_desk
from bot.desk.desk import Desk
from bot.desk.publishing.site import honours_in
from bot.desk.results.published import publication_of, published_contests
from bot.render.json import Json, award_json
from bot.render.site.history import Honours, year_pdf
from bot.rules.results import Award
from bot.settings import UsageError


def awards(options: Namespace) -> int:
    year = options.year
    published: list[Honours] = []
    listed: list[Json] = []
    with open_desk(options, must_exist=True) as desk:
        for contest in published_contests(desk.spool):
            if contest.year == year and (publication := publication_of(desk.spool, contest.id)):
                published.append(honours_in(publication))
                listed += _listed(publication.results.awards, published[-1])
        awaited = _unpublished(desk, year)
    published.sort(key=lambda contest: contest.order)
    order = [contest.id for contest in published]
    listed.sort(key=lambda award: order.index(award["contest"]))
    if options.pdf:
        if not listed:
            raise UsageError(f"no published contest of {year} has an award, so there is no PDF")
        options.pdf.write_bytes(year_pdf(year, published))
    if options.json:
        print_json({"year": year, "awards": listed, "published": order, "unpublished": awaited})
        return 0
    if listed:
        rows = [
            (contest.id, contest.published, prize.name, prize.title)
            for contest in published
            for prize in contest.prizes
        ]
        print_table(f"Awards of {year}", ("Contest", "Published", "Winner", "Award"), rows)
    else:
        print(f"No published contest of {year} has an award.")
    if awaited:
        print(f"Not published yet, so left out: {', '.join(awaited)}.")
    if options.pdf:
        print(f"Diplomas written in {options.pdf}: {len(listed)}.")
    return 0


def _listed(won: list[Award], contest: Honours) -> list[Json]:
    about = {"contest": contest.id, "published": contest.published.isoformat()}
    return [
        about | award_json(award) | {"title": prize.title}
        for award, prize in zip(won, contest.prizes, strict=True)
    ]


def _unpublished(desk: Desk, year: int) -> list[str]:
    """Return the ids of the year's unpublished contests that have files and give awards."""
    with_files = desk.spool.submissions.contests()
    return [
        contest.id
        for contest in desk.calendar.year(year)
        if not (contest.takes_reports or desk.spool.trail.publication(contest.id))
        and any(period.id in with_files for period in desk.calendar.quarters_or_itself(contest))
    ]
