"""Refusals that concern our account lose nothing; those that concern one mail hold up no other."""

import time
from dataclasses import replace
from datetime import timedelta

import pytest

from tests.robot import CORRECTEUR, only

OVH = "550 5.7.0 Mail quota exceeded for robot@example.org"
UNEXPLAINED = "554 Transaction failed"
DIPLOMA = [("diplome.pdf", "application/pdf", b"%PDF")]
NAMES = [f"op{number}" for number in range(12)]


def names(mails):
    return [mail.to.partition("@")[0] for mail in mails]


def outbox(robot):
    return robot.cli("status", "--json").json["outbox"]


@pytest.mark.parametrize("stage", ["MAIL", "RCPT", "DATA"])
@pytest.mark.parametrize("reply", [OVH, UNEXPLAINED])
@pytest.mark.parametrize("quota", [5, 10])
def test_a_quota_pauses_the_outbox_and_loses_nothing(quick_robot, queue, stage, reply, quota):
    robot, refused, mails = quick_robot, [], []

    def past_quota(address):
        if len(robot.post.sent) - len(mails) < quota:
            return None
        refused.append(address)
        return reply

    robot.post.smtp_stage, robot.post.smtp_reply = stage, past_quota
    queue(NAMES, attachments=DIPLOMA)
    mails += robot.run()
    assert len(mails) == quota
    assert len(refused) <= 4
    assert reply in robot.cli("status").out
    mails += robot.run("2026-03-22T15:00")
    mails += robot.run("2026-03-22T16:00")
    assert sorted(names(mails)) == sorted(NAMES)
    assert all(mail.files for mail in mails)
    assert robot.cli("status").code == 0


def test_the_correcteur_hears_of_a_pause_once(quick_robot, queue):
    robot = quick_robot
    robot.post.smtp_reply = OVH
    queue(NAMES)
    assert robot.run() + robot.run() == []
    assert "12 waiting in the outbox, which is paused" in robot.cli("status").out
    robot.post.smtp_reply = None
    assert only(robot.run("2026-03-22T18:00"), "notice", CORRECTEUR).text.count(OVH) == 1


@pytest.mark.parametrize("reply", [OVH, UNEXPLAINED, "451 Try later"])
def test_an_account_refused_for_days_loses_nothing(quick_robot, queue, reply):
    robot = quick_robot
    robot.post.smtp_reply = reply
    for name in NAMES[:3]:  # one at a time, as receipts are
        queue([name], "receipt")
        robot.run()
    for _ in range(12):
        robot.now += timedelta(hours=14)
        robot.run()
    robot.post.smtp_reply = None
    assert sorted(names(mail for mail in robot.run() if mail.kind == "receipt")) == NAMES[:3]


@pytest.mark.parametrize(
    ("reply", "bad"),
    [
        ("550 5.1.1 No such user", NAMES[2:8]),
        (UNEXPLAINED, NAMES[2:4]),
        (UNEXPLAINED, NAMES[-1:]),
    ],
)
def test_mail_at_fault_is_given_up_and_shown(quick_robot, queue, reply, bad):
    robot = quick_robot
    robot.post.smtp_reply = lambda to: reply if to.partition("@")[0] in bad else None
    queue(NAMES, attachments=DIPLOMA)
    assert names(robot.run()) == [name for name in NAMES if name not in bad]
    assert robot.ok
    troubles = robot.cli("status", "--json").json["troubles"]
    assert [trouble.split()[2] for trouble in troubles] == [f"{name}@example.org" for name in bad]


def test_bad_addresses_taken_for_a_quota_are_given_up_in_the_end(quick_robot, queue):
    robot = quick_robot
    robot.post.smtp_reply = lambda to: UNEXPLAINED if to.partition("@")[0] in NAMES[:3] else None
    queue(NAMES)
    assert names(robot.run() + robot.run()) == NAMES[3:]
    for _ in range(10):
        robot.run()
    queue(["other"])
    robot.run("2026-03-28T14:00")
    assert outbox(robot)["failed"] == 3


@pytest.mark.parametrize("remedy", ["retry", "retry --forget", "a later mail"])
def test_mail_given_up_stops_being_a_trouble(quick_robot, queue, remedy):
    robot = quick_robot
    robot.post.smtp_reply = "550 5.1.1 No such user"
    queue(["op"])
    robot.run()
    assert robot.cli("status").code == 1
    robot.post.smtp_reply = None
    if remedy == "a later mail":
        queue(["op"])
    else:
        robot.cli(*remedy.split())
    assert len(robot.run()) == (remedy != "retry --forget")
    assert robot.cli("status").code == 0
    assert "0 unsent" in robot.cli("retry").out


def test_mails_per_hour_holds_across_restarts_and_receipts_go_first(quick_robot, queue):
    robot = quick_robot
    robot.path.write_text(
        robot.path.read_text().replace("sender =", "mails_per_hour = 5\nsender =")
    )
    queue(NAMES)
    assert names(robot.run()) == NAMES[:5]
    assert robot.ok
    queue(["late"], "receipt")
    assert robot.run("2026-03-22T14:59") == []
    assert names(robot.run("2026-03-22T15:00")) == ["late", *NAMES[5:9]]
    assert names(robot.run("2026-03-20T15:00")) == NAMES[9:]  # the clock is set back


def test_the_reply_to_the_final_dot_may_come_after_the_time_out(quick_robot, queue):
    robot = quick_robot
    robot.configure(smtp=replace(robot.post.smtp, timeout=1))
    robot.post.smtp_stage, robot.post.smtp_reply = "DATA", lambda _: time.sleep(1.3)
    queue(["op"])
    assert names(robot.run() + robot.run()) == ["op"]


def test_a_receipt_refused_during_a_pause_still_goes_before_the_reports(quick_robot, queue):
    robot = quick_robot
    robot.post.smtp_reply = OVH
    queue(NAMES)
    robot.run()
    queue(["newcomer"], "receipt")
    robot.run("2026-03-22T14:10")
    robot.post.smtp_reply = lambda _: OVH if len(robot.post.sent) >= 2 else None
    assert "newcomer" in names(robot.run("2026-03-22T15:00"))
