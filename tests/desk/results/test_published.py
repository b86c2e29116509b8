"""What is published stays, until the next publication."""

import shutil
import sqlite3
from contextlib import closing

import msgspec
import pytest

from bot.desk.results.compute import results_of
from bot.desk.results.encoding import StoredTable, from_tables, to_tables
from bot.render.json import results_json
from tests.desk.uhf import MAI, open_mai, own_log, send
from tests.robot import CORRECTEUR, only
from tests.samples import at, edi, qso, report

YEAR = "challenge-2026"


def pages(robot):
    return {page.name: page.read_bytes() for page in (robot.spool / "public/mars-2026").iterdir()}


def as_published(robot, contest="mars-2026"):
    return robot.cli("results", contest, "--published", "--json", "--explain").json


@pytest.fixture
def published(closed):
    closed.report = only(closed.order("publier"), "report", "f1ccc@example.org")
    return closed


@pytest.mark.parametrize(
    ("keys", "since"),
    [
        ('deadline = "first-wednesday"\nmultiplier = "none"\nname = "Autre"', "2026-01-01"),
        ('parts = [{ month = 3, weekend = 1, bands = ["432"] }]', "2026-01-01"),
        ("", "2026-06-01"),
    ],
)
def test_no_edit_of_the_configuration_changes_a_publication(published, keys, since):
    robot = published
    site, results = pages(robot), as_published(robot)
    assert results == robot.cli("results", "mars-2026", "--json", "--explain").json
    (robot.path.parent / "c.toml").write_text(f"[contests.mars]\n{keys}")
    robot.configure(top='contests = "c.toml"', since=since)
    shutil.rmtree(robot.spool / "public")
    robot.mail("F1CCC", subject="rapport F1CCC", arrived="2026-06-02T08:00")
    again = only(robot.run("2026-06-02T08:00"), "report")
    assert again.subject == robot.report.subject
    assert (pages(robot), as_published(robot)) == (site, results)
    verified = robot.cli("verify")
    assert verified.code == 0
    assert ("would judge" in verified.out) == bool(keys)


def test_nothing_is_published_before_a_publication(closed):
    done = closed.cli("results", "mars-2026", "--published")
    assert (done.code, done.err) == (1, "refbot: mars-2026 is not published\n")


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE publications SET body = substr(body, 9)",
        "UPDATE publications SET definition = x'7b7d'",
        "DELETE FROM publications",
    ],
)
def test_verify_fails_on_a_damaged_publication(published, damage):
    with closing(sqlite3.connect(published.spool / "ledger.sqlite3")) as ledger:
        ledger.executescript(
            f"DROP TRIGGER publications_no_update; DROP TRIGGER publications_no_delete; {damage}"
        )
    verified = published.cli("verify")
    assert verified.code == 1
    assert "missing or altered" in verified.out


@pytest.mark.parametrize("rows_in_a_batch", [2, 500])
def test_results_come_back_from_their_tables_with_every_sentence(
    closed, monkeypatch, rows_in_a_batch
):
    monkeypatch.setattr("bot.desk.results.encoding._BATCH", rows_in_a_batch)
    with closed.desk() as desk:
        results = results_of(desk, desk.calendar.get("mars-2026"))
    stored = msgspec.json.encode(to_tables(results))
    again = from_tables(msgspec.json.decode(stored, type=dict[str, StoredTable]))
    assert results_json(again, "en", True) == results_json(results, "en", True)
    assert again.rankings[0].rows[0].entry in again.entries


def test_the_report_goes_to_the_address_that_last_wrote_with_the_private_code(quick_robot):
    robot, log = quick_robot, {"a.edi": edi("F5AAA", qso("F6BBB"))}
    code = robot.submit("F5AAA", log).code
    assert "sera envoyé à votre adresse" in robot.submit("nouveau@example.org", log, code).text
    assert robot.submit("nouveau@example.org", log).status == "accepted"
    robot.run("2026-03-31T08:00")
    assert only(robot.order("publier"), "report").to == "nouveau@example.org"
    assert (
        only(robot.order("revenir au reçu 1 : usurpé\npublier"), "report").to == "f5aaa@example.org"
    )


def test_publishing_again_resends_a_report_that_never_left(published):
    with published.desk() as desk:
        desk.spool.outbox.settle(desk.spool.outbox.find(published.report.id), "failed", "550 no")
    again = only(published.order("publier"), "report")
    assert (again.to, again.subject) == (published.report.to, published.report.subject)
    assert published.cli("status").code == 0


class TestTheChallengeYear:
    @pytest.fixture
    def robot(self, quick_robot):
        quick_robot.configure(mailboxes=["challenge"], since="2026-07-20")
        quick_robot.code = self.send(quick_robot, 3, "2026-10-02").code
        quick_robot.run("2026-10-15T08:00")
        return quick_robot

    def send(self, robot, quarter, day, call="F5AAA", sender=None, text="73", stations=10):
        robot.now = at(f"{day}T08:00")
        files = {f"{call}.txt": report(call, quarter, stations=stations)}
        return robot.submit(sender or call, files, text, to="challenge")

    def close(self, robot):
        return [mail for mail in robot.run("2027-01-15T08:00") if mail.contest == YEAR][-1]

    def test_it_takes_a_quarter_as_published_and_waits_while_that_has_changed(self, robot):
        robot.order("publier", f"{YEAR}-t3")
        robot.order("annuler le compte rendu de F5AAA : x", f"{YEAR}-t3")
        assert "1 cas à décider" in self.close(robot).subject
        assert robot.scores(YEAR) == {"F5AAA": 100}
        assert "ont changé depuis sa publication" in robot.order("publier", YEAR)[0].text

    def test_it_waits_for_a_quarters_case_and_is_stale_once_a_quarter_changes(self, robot):
        self.send(robot, 3, "2026-10-20", "F6BBB", stations=20)
        subject, body = self.close(robot).link("Publier le T3")
        assert "L’année attend" in robot.order("publier", YEAR)[0].text
        robot.mail(CORRECTEUR, text=body, subject=subject, to="challenge")
        robot.run()
        assert only(robot.order("publier", YEAR), "report", "f5aaa@example.org")
        before = as_published(robot, YEAR)
        mails = robot.order("admettre F6BBB : cachet du 14\npublier", f"{YEAR}-t3")
        assert "de l’année ne sont plus à jour" in only(mails, "notice", CORRECTEUR).text
        assert as_published(robot, YEAR) == before

    def test_the_summary_says_that_it_is_stale_when_an_extension_lets_a_report_in(self, robot):
        self.close(robot)
        robot.order("publier", YEAR)
        robot.order("prolonger F6BBB jusqu’au 20/01/2027", f"{YEAR}-t4")
        assert self.send(robot, 4, "2027-01-16", "F6BBB").status == "accepted"
        summary = only(robot.run("2027-01-17T08:00"), "notice", CORRECTEUR)
        assert "de l’année ne sont plus à jour" in summary.text

    def test_quarters_from_before_the_robot_are_entered_on_it(self, robot):
        assert "T1, T2." in self.close(robot).text
        files = {"f5aaa.txt": report("F5AAA", 1), "f6bbb.txt": report("F6BBB", 2, stations=7)}
        robot.order("saisir, reçu le 15/01/2027 : corrigés sans le robot", YEAR, files)
        assert robot.scores(YEAR) == {"F5AAA": 200, "F6BBB": 70}
        robot.order("annuler la décision 1 : erreur", YEAR)
        assert robot.scores(YEAR) == {"F5AAA": 100}

    @pytest.mark.parametrize("how", ["code", "code of another quarter", "order"])
    def test_its_report_follows_a_valid_change_of_address(self, robot, how):
        new = "nouveau@example.org"
        code = robot.code if "another" in how else self.send(robot, 4, "2027-01-02").code
        if how == "order":
            robot.order(f"adresse F5AAA {new} : déménagé", f"{YEAR}-t4")
        else:
            self.send(robot, 4, "2027-01-03", sender=new, text=code)
        self.close(robot)
        assert only(robot.order("publier", YEAR), "report").to == new
        third = only(robot.order("publier", f"{YEAR}-t3"), "report").to
        assert (third == new) == (how != "order")


def test_a_publication_keeps_its_bands_in_order(quick_robot):
    mai = open_mai(quick_robot)
    send(mai, "F5AAA", own_log(), own_log(band="1296 MHz", hour="09"))
    mai.run("2026-05-27T08:00")
    mai.order("publier", MAI)
    assert list(as_published(mai, MAI)["entries"][0]["bands"]) == ["432", "1296"]
