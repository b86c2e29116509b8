import sqlite3
import threading
from contextlib import closing

from bot.desk.publishing.site import update_site
from tests.faults.running import AFTER_DEADLINE, await_mail, in_thread, mail_log, receipted
from tests.robot import only
from tests.samples import edi, qso


def close_contest(robot):
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    only(robot.run(AFTER_DEADLINE), "digest")


def test_status_exits_0_when_well_1_in_trouble_and_2_when_misconfigured(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(imap=relay.server)
    robot.run()
    assert robot.cli("status").code == 0
    relay.refuse()
    robot.run()
    status = robot.cli("status", "--json")
    assert (status.code, status.json["ok"]) == (1, False)
    relay.restore()
    robot.run()
    assert robot.cli("status").code == 0
    robot.configure(top="pol_seconds = 5")
    assert robot.cli("status").code == 2


def test_status_notices_a_daemon_that_has_stopped(quick_robot):
    quick_robot.run()
    with quick_robot.desk() as desk:
        desk.spool.ledger.run("UPDATE folders SET last_read = last_read - 2 * 3600")
    status = quick_robot.cli("status")
    assert status.code == 1
    assert "is the daemon running" in status.out


def test_status_notices_mail_that_is_stored_and_not_handled(quick_robot):
    mail_log(quick_robot, "F5AAA")
    quick_robot.run()
    with quick_robot.desk() as desk:
        desk.spool.mails.settle(1, "new")
    assert "mail 1 has waited" in quick_robot.cli("status").out


def test_a_backup_taken_during_a_rush_restores_to_the_same_results(quick_robot):
    robot, copy = quick_robot, quick_robot.folder / "copy"
    calls = [f"F5A{a}{b}" for a in "BCDEF" for b in "ABCDEFGH"]
    logs = {call: edi(call, qso("F5AAA"), PWWLo="JN19AA") for call in calls}
    for call in calls[:-1]:
        robot.mail(call, {f"{call}.edi": logs[call]})
    with in_thread(robot):
        mails = await_mail(robot)
        assert robot.cli("backup", copy).code == 0
        robot.mail(calls[-1], {f"{calls[-1]}.edi": logs[calls[-1]]})
        mails += await_mail(robot, len(calls) - len(mails))
    only(robot.run(AFTER_DEADLINE), "digest")
    results = robot.results()
    robot.path.write_text(robot.path.read_text().replace("../spool", "../copy"))
    assert robot.cli("verify").code == 0
    assert 0 < len(robot.results()["logs"]) < len(calls)
    assert calls[-1] in receipted(robot.run())
    assert robot.results() == results
    assert (copy / "ledger.sqlite3").stat().st_mode & 0o077 == 0


def test_two_writers_of_the_site_take_turns(quick_robot):
    with quick_robot.desk() as desk, quick_robot.desk() as other:
        writer = threading.Thread(target=update_site, args=[other])
        with desk.spool.sole_site_writer():
            writer.start()
            writer.join(0.3)
            assert not desk.config.site.exists()
        writer.join()
        assert (desk.config.site / "index.html").exists()


def test_a_backup_overwrites_nothing(quick_robot):
    quick_robot.run()
    assert "not an empty folder" in quick_robot.cli("backup", quick_robot.path.parent).err
    assert "inside the spool" in quick_robot.cli("backup", quick_robot.spool / "copy").err


def test_verify_passes_then_catches_an_altered_or_missing_mail(quick_robot):
    close_contest(quick_robot)
    done = quick_robot.cli("verify")
    assert done.code == 0
    assert "mails: 2, files: 2, results: 1. Differences: 0" in done.out
    altered, missing = quick_robot.spool.glob("mail/*/*.eml")
    altered.write_bytes(altered.read_bytes().replace(b"Mon log", b"Ton log"))
    missing.unlink()
    done = quick_robot.cli("verify")
    assert done.code == 1
    assert done.out.count("missing or altered") == 2


def test_verify_catches_a_log_changed_in_the_ledger_and_its_result(quick_robot):
    close_contest(quick_robot)
    with closing(sqlite3.connect(quick_robot.spool / "ledger.sqlite3")) as ledger:
        ledger.executescript(
            "DROP TRIGGER files_no_update;"
            "UPDATE files SET data = CAST(replace(data, 'IN97FG', 'IN87FG') AS BLOB) WHERE id = 1"
        )
    done = quick_robot.cli("verify")
    assert done.code == 1
    assert "f5aaa.edi is not the file in the mail" in done.out
    assert "log F5AAA 144 part 1: was" in done.out
