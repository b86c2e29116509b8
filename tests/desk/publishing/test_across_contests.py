import io
import shutil

import pytest
from pypdf import PdfReader

from tests.render.site_pages import Page, dead_links
from tests.robot import only
from tests.samples import at, edi, qso


def files(robot):
    public = robot.spool / "public"
    found = (path for path in public.rglob("*") if path.is_file())
    return {path.relative_to(public).as_posix(): path.read_bytes() for path in found}


def text(robot, path):
    return Page(files(robot)[path]).text


def sheets(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.fixture
def published(closed):
    closed.now = at("2026-04-09T22:30")  # the 10th in Paris
    closed.mails = closed.order("publier")
    return closed


@pytest.fixture
def twice(published):
    """April's is decision 2. F1CCC is portable there, and F5KEE is new."""
    robot = published
    robot.configure(mailboxes=("ccdmars", "ccdavril"))
    robot.now = at("2026-04-19T14:00")
    for call, worked in (("F1CCC/P", "F5KEE"), ("F5KEE", "F1CCC")):
        log = edi(call, qso(worked, day="260419", mode=2))
        robot.mail(call[:5], {"log.edi": log}, to="ccdavril")
    robot.run()
    robot.run("2026-04-29T08:00")
    robot.order("publier", "avril-cw-2026")
    return robot


def test_every_diploma_bears_the_day_of_publication_in_paris(published, tmp_path):
    listed = published.cli("awards", 2026, "--json", "--pdf", tmp_path / "all.pdf").json
    won = [(award["name"], award["power_class"], award["published"]) for award in listed["awards"]]
    assert won == [("F4DDD", "A", "2026-04-10"), ("F5AAA", "B", "2026-04-10")]
    printed = (tmp_path / "all.pdf").read_bytes()
    assert printed == files(published)["palmares/diplomes-2026.pdf"]
    (mailed,) = only(published.mails, "report", "f5aaa@example.org").files.values()
    first, second = sheets(printed)
    assert [second] == sheets(mailed)
    assert "F4DDD" in first.replace(" ", "")
    assert all("Fait le 10 avril 2026" in sheet for sheet in (first, second))


def test_awards_leaves_out_what_is_not_published_and_says_so(closed, tmp_path):
    assert closed.cli("awards", 2026, "--json").json == {
        "year": 2026,
        "awards": [],
        "published": [],
        "unpublished": ["mars-2026"],
    }
    refused = closed.cli("awards", 2026, "--pdf", tmp_path / "all.pdf")
    assert (refused.code, (tmp_path / "all.pdf").exists()) == (2, False)
    assert not any(path.startswith(("stations", "palmares")) for path in files(closed))


def test_a_station_has_one_page_whatever_its_suffix_reached_from_home_and_rankings(twice):
    site = files(twice)
    assert dead_links(site) == []
    assert {"stations/index.html", "palmares/2026.html"} <= set(Page(site["index.html"]).links)
    for path in ("stations/index.html", "mars-2026/index.html", "avril-cw-2026/index.html"):
        assert "../stations/f1ccc.html" in Page(site[path]).links
    page = text(twice, "stations/f1ccc.html")
    assert "concours 2 diplôme 1 QSO retenus 2 de QSO perdus 33,3 %" in page
    assert page.index("F1CCC/P QSO perdus : 0 sur 1") < page.index("1 sur 2, soit 50 %")
    assert len(sheets(site["palmares/diplomes-2026.pdf"])) == 4
    assert twice.cli("awards", 2025, "--json").json["awards"] == []


def test_undoing_publications_leaves_no_stale_page(twice):
    twice.order("annuler la décision 2 : trop tôt", "avril-cw-2026")
    site = files(twice)
    assert "stations/f5kee.html" not in site
    assert "avril-cw" not in (site["stations/f1ccc.html"] + site["palmares/2026.html"]).decode()
    assert len(sheets(site["palmares/diplomes-2026.pdf"])) == 2
    twice.order("annuler la décision 1 : trop tôt")
    assert not any(path.startswith(("stations", "palmares")) for path in files(twice))
    assert dead_links(files(twice)) == []


def test_the_pages_follow_a_new_publication_and_nothing_else(published):
    before, listed = files(published), published.cli("awards", 2026).out
    published.order("annuler le log de F5AAA : falsifié")
    assert (files(published), published.cli("awards", 2026).out) == (before, listed)
    published.order("publier")
    assert "stations/f5aaa.html" not in files(published)
    assert "F5AAA" not in text(published, "palmares/2026.html") + published.cli("awards", 2026).out


def test_the_pages_are_written_once_and_again_when_deleted(published):
    before, public = files(published), published.spool / "public"
    marked = [public / "stations/f5aaa.html", public / "palmares/diplomes-2026.pdf"]
    for path in marked:
        path.write_text("untouched")
    published.run()
    assert [path.read_text() for path in marked] == ["untouched"] * 2
    shutil.rmtree(public)
    published.run()
    assert files(published) == before


def test_a_site_outside_the_spool_follows_a_restored_backup(closed, tmp_path):
    robot, page = closed, tmp_path / "www" / "mars-2026" / "index.html"
    robot.configure(top=f'site = "{tmp_path / "www"}"')
    robot.order("publier")
    first = page.read_bytes()
    assert robot.cli("backup", tmp_path / "backup").code == 0
    assert robot.cli("decide", "mars-2026", "pénaliser F5AAA de 50 % : x", "publier").code == 0
    assert page.read_bytes() != first
    shutil.rmtree(robot.spool)
    shutil.copytree(tmp_path / "backup", robot.spool)
    robot.run()
    assert page.read_bytes() == first
