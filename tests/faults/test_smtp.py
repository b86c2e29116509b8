from datetime import timedelta

import pytest

from tests.faults.running import await_mail, in_thread, mail_log, receipted, until
from tests.robot import CORRECTEUR, only


def queued_ids(robot):
    with robot.desk() as desk:
        return [mail.message_id for mail in desk.spool.outbox.in_state("waiting")]


def refusing(call, reply):
    return lambda address: reply if address == f"{call.lower()}@example.org" else None


def test_mail_waits_out_an_outage_and_keeps_its_message_id(robot, relay_for):
    relay = relay_for(robot.post.smtp)
    robot.configure(smtp=relay.server)
    relay.refuse()
    mail_log(robot, "F5AAA")
    for day in range(22, 30):  # longer than a refused mail is tried
        assert robot.run(f"2026-03-{day}T15:00") + robot.run() == []
    assert not robot.ok
    assert "cannot be reached" in robot.cli("status").out
    queued = queued_ids(robot)
    relay.restore()
    assert [mail.id for mail in robot.run()] == queued
    assert robot.ok


def test_a_4xx_is_tried_again_at_growing_intervals(quick_robot):
    robot = quick_robot
    robot.post.smtp_reply = refusing("F5AAA", "451 4.7.1 Greylisted")
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    waits = []
    for _ in range(9):
        robot.run()
        with robot.desk() as desk:
            waits.append(desk.spool.ledger.value("SELECT max(next_try) FROM outbox"))
    assert [wait - robot.now.timestamp() for wait in waits] == [
        *(10, 20, 40, 80, 160, 320, 640, 900, 900)
    ]
    assert [mail.recipients for mail in robot.post.sent] == [("f6bbb@example.org",)]


def test_the_running_daemon_keeps_to_the_back_off(quick_robot):
    robot, tries = quick_robot, []
    robot.configure(top="poll_seconds = 0.05")
    robot.post.smtp_reply = lambda to: tries.append(to) or ("451 Later" * (len(tries) == 1))
    mail_log(robot, "F5AAA")
    with in_thread(robot):
        until(lambda: tries)
        queued = queued_ids(robot)
        mail_log(robot, "F6BBB")
        assert receipted(await_mail(robot)) == ["F6BBB"]
        robot.now += timedelta(seconds=10)
        assert [mail.id for mail in await_mail(robot)] == queued


def test_a_4xx_that_lasts_five_days_is_given_up_and_told(quick_robot):
    robot = quick_robot
    robot.post.smtp_reply = refusing("F5AAA", "452 4.2.2 Mailbox full")
    mail_log(robot, "F5AAA")
    for _ in range(10):
        assert robot.run() == []
    robot.run("2026-03-28T08:00")
    assert "Mailbox full" in only(robot.run("2026-03-28T18:00"), "notice", CORRECTEUR).text
    assert queued_ids(robot) == []


@pytest.mark.parametrize("stage", ["RCPT", "DATA"])
def test_a_5xx_fails_one_mail_and_retry_sends_it(quick_robot, stage):
    robot = quick_robot
    robot.post.smtp_stage = stage
    robot.post.smtp_reply = refusing("F5AAA", "550 5.1.1 No such user")
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    assert receipted(robot.run()) == ["F6BBB"]
    robot.post.smtp_reply = None
    (summary,) = robot.run("2026-03-22T18:00")
    assert "No such user" in summary.text
    assert set(robot.scores()) == {"F5AAA", "F6BBB"}
    assert "1 unsent" in robot.cli("retry").out
    assert receipted(robot.run()) == ["F5AAA"]


def test_a_5xx_about_our_account_fails_no_mail_and_is_not_hammered(quick_robot):
    robot, tries = quick_robot, []
    calls = ["F1CCC", "F4DDD", "F5AAA", "F5KEE", "F6BBB"]
    robot.post.smtp_reply = lambda to: tries.append(to) or "550 5.4.5 Daily sending quota exceeded"
    for call in calls:
        mail_log(robot, call)
    assert robot.run() == []
    assert len(tries) == 3
    robot.post.smtp_reply = None
    assert receipted(robot.run()) == calls


def test_mails_on_which_the_server_hangs_up_hold_up_no_other(quick_robot):
    robot = quick_robot
    robot.post.smtp_reply = lambda to: None if to.startswith("f6bbb") else "421 4.3.0 Closing"
    for call in ("F1CCC", "F4DDD", "F5AAA", "F5KEE", "F6BBB"):
        mail_log(robot, call)
    assert receipted(robot.run() + robot.run()) == ["F6BBB"]


def test_an_acceptance_that_is_never_heard_repeats_the_same_message_id(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.smtp)
    robot.configure(smtp=relay.server)
    relay.rewrite = lambda data: relay.cut_after(0) or b"" if robot.post.sent else data
    mail_log(robot, "F5AAA")
    (first,) = robot.run()
    relay.rewrite = lambda data: data
    relay.restore()
    (second,) = robot.run()
    assert second.raw == first.raw
    assert robot.run() == []
