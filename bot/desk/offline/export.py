"""Write the digest, its attachments, the diplomas and the site in a folder, for `score --out`."""

from datetime import datetime
from pathlib import Path

from bot.desk.closing.attachments import digest_files, diploma_file, safe_name
from bot.desk.closing.digest import MailReceived, digest_letters
from bot.desk.files.examine import Examined
from bot.desk.publishing.pages import write_pages
from bot.render.json import results_json
from bot.render.site.home import Listing, home_pages
from bot.render.site.rankings import results_pages
from bot.rules.contests.deadline import PARIS
from bot.rules.results import Results


def export(folder: Path, results: Results, files: list[Examined], now: datetime) -> None:
    contest = results.contest
    digest = []
    for number, letter in enumerate(digest_letters(results, MailReceived()), 1):
        name = f"digest-{number}" if number > 1 else "digest"
        digest += [(f"{name}.txt", letter.text.encode()), (f"{name}.html", letter.html.encode())]
    received = [(safe_name(file.name), file.data) for file in files if file.data]
    today = now.astimezone(PARIS).date()  # nothing is published, so the diplomas bear this day
    diplomas = [diploma_file(award, contest, today) for award in results.awards]
    write_pages(
        folder,
        [
            *digest,
            (f"{contest.id}.json", results_json(results)),
            *((name, data) for name, _, data in digest_files(results, received)),
            *((f"diplomes/{name}", data) for name, _, data in diplomas),
        ],
    )
    listing = Listing(contest, [], len(results.logs) + len(results.reports), "published")
    write_pages(folder / "public", results_pages(results, None), sweep=contest.id)
    write_pages(folder / "public", home_pages([listing], now))
