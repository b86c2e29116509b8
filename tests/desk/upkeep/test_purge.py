import json
import shutil
import sqlite3
import threading
from contextlib import closing

import pytest

from bot.spool.erasure import Erasure
from bot.spool.mails import Mails
from tests.robot import only
from tests.samples import at, edi, qso, report
from tests.spool_search import found_in

LATER = "2027-04-10T12:00"
BY_AGE = ("purge", "--before", "2027-01-01", "--now", LATER)
BY_STATION = ("purge", "--station", "f5aaa/p")


def site_of(robot):
    public = robot.spool / "public"
    return {path: path.read_bytes() for path in (public / "mars-2026").rglob("*") if path.is_file()}


def figures(robot, *options):
    """All of the results but the words that a purge erases."""
    results = robot.cli("results", "mars-2026", "--json", "--explain", *options).json
    text = json.dumps(results, ensure_ascii=False)
    return text.replace("Vasseur F5AAA", "F5AAA").replace("op Ernestine", "op […]")


def dump(robot):
    with closing(sqlite3.connect(robot.spool / "ledger.sqlite3")) as db:
        return sorted(db.iterdump()), sorted((robot.spool / "mail").rglob("*"))


def renumber(robot):
    """The next poll finds another UIDVALIDITY, and reads the whole folder again."""
    with robot.desk() as desk:
        desk.spool.folders.advance(desk.config.sources[0].name, 1, 999)


def assert_sound(robot):
    verified = robot.cli("verify")
    assert (verified.code, "Note" in verified.out) == (0, False), verified.out


def test_an_old_contest_keeps_its_results_and_nothing_personal(peopled, people):
    robot, words = peopled, [*people.anatole, *people.berthe, *people.others]
    robot.run(LATER)
    month = robot.spool / "mail" / "2026-03"
    (month / ".12-34.tmp").write_text("Vasseur")
    (month / "second-copy.eml").write_text("Vasseur")
    before = figures(robot), figures(robot, "--published"), site_of(robot), dump(robot)
    assert "Would erase in mars-2026" in robot.cli(*BY_AGE).out
    assert dump(robot) == before[3]
    assert set(found_in(robot.spool, words)) == set(words)

    with robot.desk():  # as the daemon would, this keeps the WAL in being
        assert robot.cli(*BY_AGE, "--yes").code == 0
        assert found_in(robot.spool, words) == {}
    assert (figures(robot), figures(robot, "--published"), site_of(robot)) == before[:3]
    assert "Belle propagation" in before[0]
    shutil.rmtree(robot.spool / "public")
    renumber(robot)
    assert robot.run() == []
    assert site_of(robot) == before[2]
    assert found_in(robot.spool, words) == {}
    assert_sound(robot)
    assert robot.cli("status").code == 0
    assert robot.cli(*BY_AGE, "--yes").out.startswith("Nothing to erase.")
    with robot.desk() as desk:
        for table in ("files", "submissions", "decisions", "snapshots", "publications", "kept"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                desk.spool.ledger.run(f"DELETE FROM {table}")
    robot.mail(people.berthe[0], text="rapport mars-2026", subject="rapport")
    assert "ne sont plus conservés" in only(robot.run(), "notice", people.berthe[0]).text


def test_a_contest_is_kept_until_a_year_after_its_publication(peopled, people):
    robot, before = peopled, dump(peopled)
    for day, now, why in [
        ("2030-01-01", "2027-03-31T12:00", "published on 2026-04-01, less than a year ago"),
        ("2026-04-01", LATER, "published on 2026-04-01, not before that date"),
    ]:
        assert f"mars-2026 is skipped: it was {why}" in (
            robot.cli("purge", "--before", day, "--now", now, "--yes").out
        )
    assert dump(robot) == before
    robot.cli("decide", "mars-2026", "annuler la décision 4 : erreur")
    assert "mars-2026 is skipped: it is not published" in robot.cli(*BY_AGE, "--yes").out
    assert set(found_in(robot.spool, people.anatole)) == set(people.anatole)


def test_one_station_goes_and_the_others_stay(peopled, people):
    robot, scores = peopled, peopled.scores()
    with robot.desk():
        purged = robot.cli(*BY_STATION, "--yes")
        assert purged.code == 0, purged.err
        assert found_in(robot.spool, [*people.anatole, "Belle propagation"]) == {}
    stay = [*people.berthe, *people.others, "Du vent"]
    assert set(found_in(robot.spool, stay)) == set(stay)
    assert robot.scores() == scores
    assert_sound(robot)
    renumber(robot)
    robot.mail(people.berthe[0], text="rapport", subject="rapport")
    assert [mail.kind for mail in robot.run()] == ["report"]
    robot.mail(people.anatole[0], text="rapport F5AAA", subject="rapport")
    assert "ne sont plus conservés" in only(robot.run(), "notice", people.anatole[0]).text


def test_a_station_erased_from_an_open_contest_still_counts(entered, logs):
    robot, scores = entered, entered.scores()
    purged = robot.cli(*BY_STATION, "--yes")
    assert "mars-2026 is not published" in purged.out
    assert found_in(robot.spool, ["f5aaa@example.org"]) == {}
    assert robot.scores() == scores
    receipt = robot.submit("pirate@example.org", {"f5aaa.edi": edi("F5AAA", qso("F6BBB"))})
    assert (receipt.status, "ont été effacées" in receipt.text) == ("held", True)
    only(robot.run("2026-03-31T08:00"), "digest")
    reports = [mail.to for mail in robot.order("publier") if mail.kind == "report"]
    assert sorted(reports) == ["f1ccc@example.org", "f4ddd@example.org", "f6bbb@example.org"]


@pytest.mark.parametrize("form", ["two files", "one file", "pasted"])
def test_a_mail_of_two_stations_leaves_the_other_whole(quick_robot, people, logs, form):
    robot, both = quick_robot, people.anatoles_log() + logs["F6BBB"]
    files = {
        "two files": {"f5aaa.edi": people.anatoles_log(), "f6bbb.edi": logs["F6BBB"]},
        "one file": {"club.edi": both},
    }
    robot.submit("club@example.org", files.get(form), both.decode() if form == "pasted" else "73")
    scores = robot.scores()
    assert "F6BBB has the same sender" in robot.cli(*BY_STATION, "--yes").out
    assert found_in(robot.spool, people.anatole) == {}
    assert robot.scores() == scores
    assert len(scores) == 2
    assert_sound(robot)
    assert robot.submit("club@example.org", {"f6bbb.edi": logs["F6BBB"]}).status == "accepted"


def test_a_quarter_waits_for_its_year_and_a_shared_mail_does_not_hold_back(quick_robot, people):
    robot = quick_robot
    robot.configure(mailboxes=[("ccdmars", "challenge")])
    robot.now = at("2026-03-29T12:00")
    signed = report("F6BBB") + b"Berthe Quillet 12 34 56\n"
    files = {
        "f5aaa.edi": people.anatoles_log(),
        "f6bbb.txt": signed,
        "f6bbb.inf": b"Tel 07 99 88 77 66",
    }
    robot.submit("club@example.org", files, arrived="2026-04-02T12:00")
    robot.run("2027-02-01T12:00")
    for contest, day in [
        ("mars-2026", "2026-05-01"),
        ("challenge-2026-t1", "2026-06-01"),
        ("challenge-2026", "2027-02-01"),
    ]:
        assert robot.cli("decide", contest, "publier", "--now", day).code == 0
    robot.run()
    year = robot.results("challenge-2026")["rankings"]
    first = robot.cli("purge", "--before", "2030-01-01", "--now", "2027-07-01", "--yes")
    assert "challenge-2026-t1 is skipped: challenge-2026 needs its reports" in first.out
    assert found_in(robot.spool, people.anatole) == {}
    assert found_in(robot.spool, ["Quillet"])
    assert_sound(robot)
    robot.cli("purge", "--before", "2030-01-01", "--now", "2028-03-01", "--yes")
    assert found_in(robot.spool, [*people.berthe, "club@example.org"]) == {}
    assert robot.results("challenge-2026")["rankings"] == year != []
    assert_sound(robot)


def test_a_digest_that_has_not_left_is_not_dropped(entered):
    robot = entered
    robot.cli("decide", "mars-2026", "bilan")
    refused = robot.cli(*BY_STATION, "--yes")
    assert (refused.code, "is not sent yet" in refused.err) == (1, True)
    only(robot.run(), "digest")
    assert robot.cli(*BY_STATION, "--yes").code == 0


def test_a_reply_to_an_erased_digest_never_runs_its_examples(closed):
    robot, digest = closed, closed.digest
    robot.cli(*BY_STATION, "--yes")
    thread, order = {"In-Reply-To": digest.id}, "classe F6BBB A : vérifié"
    (refusal,) = robot.order(f"{order}\n\n{digest.text}", headers=thread)
    assert "a été effacé" in refusal.text
    quoted = "".join(f"> {line}\n" for line in digest.text.splitlines())
    robot.order(f"{order}\n\n{quoted}", headers=thread)
    decisions = robot.cli("decisions", "mars-2026", "--json").json["decisions"]
    assert [decision["kind"] for decision in decisions] == ["class"]


def test_mail_that_could_not_be_sent_goes_with_its_error(entered):
    robot = entered
    with robot.desk() as desk:
        (receipt,) = desk.spool.outbox.sent_to("f5aaa@example.org")
        desk.spool.outbox.settle(receipt, "failed", "550 <F5AAA@example.org> unknown")
        desk.spool.set_fact("outbox paused", "550 <f5aaa@example.org> refused")
    robot.cli(*BY_STATION, "--yes")
    assert found_in(robot.spool, ["f5aaa@example.org"]) == {}
    robot.cli("retry")
    assert robot.run() == []


def test_a_crash_at_any_step_harms_nothing_and_a_second_run_ends_the_work(peopled, people):
    robot, scores = peopled, peopled.scores()

    def crash(*_):
        raise KeyboardInterrupt

    for step in [(Erasure, "erase_sent"), (Mails, "delete_unrecorded"), (Erasure, "compact")]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(*step, crash)
            assert robot.cli(*BY_STATION, "--yes").code == 130
        assert_sound(robot)
        assert robot.scores() == scores
    assert "An earlier purge left data" in robot.cli(*BY_STATION).out
    assert "the purge fails" in robot.cli("status").out
    assert "An earlier purge" not in robot.cli(*BY_STATION, "--yes").out
    assert "the purge fails" not in robot.cli("status").out
    assert found_in(robot.spool, people.anatole) == {}


def test_a_purge_waits_for_a_backup_which_stays_whole(entered, tmp_path, monkeypatch):
    robot, copy_mail = entered, shutil.copytree
    purging = threading.Thread(target=robot.cli, args=(*BY_STATION, "--yes"))

    def start_purge_then_copy(*arguments, **options):
        monkeypatch.undo()
        purging.start()
        purging.join(0.5)
        return copy_mail(*arguments, **options)

    monkeypatch.setattr(shutil, "copytree", start_purge_then_copy)
    with robot.desk() as desk:
        desk.spool.back_up(tmp_path / "backup")
    purging.join()
    assert found_in(robot.spool, ["f5aaa@example.org"]) == {}
    shutil.rmtree(robot.spool)
    (tmp_path / "backup").rename(robot.spool)
    assert_sound(robot)


@pytest.mark.parametrize(
    "options",
    [
        (),
        ("--before", "hier"),
        ("--station", "*"),
        ("--station", "F5AAA", "--before", "2026-01-01"),
    ],
)
def test_wrong_usage_is_refused(entered, options):
    assert entered.cli("purge", *options, "--yes").code == 2


def test_a_note_that_was_never_published_goes(closed):
    robot = closed
    for orders in (["note : Honte à Prosper."], ["note : Merci.", "publier"], ["note : Isidore ?"]):
        assert robot.cli("decide", "mars-2026", "--now", "2026-04-01T08:00", *orders).code == 0
    robot.run("2026-04-01T09:00")
    assert robot.cli(*BY_AGE, "--yes").code == 0
    assert not found_in(robot.spool, ["Prosper", "Isidore"])
    assert robot.cli("results", "mars-2026", "--published", "--json").json["note"] == "Merci."
    assert robot.cli("decisions", "mars-2026", "--json").json["decisions"][1]["reason"] == "Merci."
    assert_sound(robot)


def test_a_quarter_is_called_unpublished_only_until_its_year_is_published(quick_robot):
    robot, warning = quick_robot, "challenge-2026-t1 is not published"
    robot.configure(mailboxes=("challenge",))
    robot.now = at("2026-04-02T10:00")
    robot.submit("F5AAA", {"F5AAA.txt": report("F5AAA")}, to="challenge")
    robot.run("2027-01-20T10:00")
    assert warning in robot.cli(*BY_STATION).out
    assert robot.cli("decide", "challenge-2026", "publier", "--now", "2027-01-21T10:00").code == 0
    assert warning not in robot.cli(*BY_STATION).out
