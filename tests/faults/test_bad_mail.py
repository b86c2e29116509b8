import sqlite3

import pytest

from bot.desk import routing, scheduled
from bot.desk.transport import fetch
from tests.faults.running import AFTER_DEADLINE, mail_log, receipted
from tests.robot import CORRECTEUR, only


def plant_bug(monkeypatch, failure):
    """It strikes once F5AAA's log is filed and its receipt queued, so all must be undone."""
    take_in = routing.take_in

    def faulty(desk, incoming, files):
        outcome = take_in(desk, incoming, files)
        if incoming.sender.startswith("f5aaa"):
            raise failure
        return outcome

    monkeypatch.setattr(routing, "take_in", faulty)


@pytest.mark.parametrize(
    "failure",
    [KeyError("bug"), MemoryError(), OSError("Invalid data"), sqlite3.OperationalError("syntax")],
    ids=lambda failure: type(failure).__name__,
)
def test_a_mail_that_raises_is_set_aside_and_can_be_retried(quick_robot, monkeypatch, failure):
    robot = quick_robot
    plant_bug(monkeypatch, failure)
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    mails = robot.run()
    assert receipted(mails) == ["F6BBB"]
    assert type(failure).__name__ in only(mails, "notice", CORRECTEUR).text
    assert set(robot.scores()) == {"F6BBB"}
    assert robot.run() == []
    assert "mail 1 is set aside" in robot.cli("status").out
    monkeypatch.undo()
    assert "1 set aside" in robot.cli("retry").out
    assert only(robot.run(AFTER_DEADLINE), "receipt").status == "accepted"
    assert set(robot.scores()) == {"F5AAA", "F6BBB"}


def test_a_mail_that_keeps_killing_the_robot_is_set_aside(quick_robot, monkeypatch):
    robot = quick_robot
    plant_bug(monkeypatch, SystemExit())  # nothing catches it, as with a crash
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    for _ in range(8):
        with pytest.raises(SystemExit):
            robot.run()
    mails = robot.run()
    assert receipted(mails) == ["F6BBB"]
    assert "died 8 times" in only(mails, "notice", CORRECTEUR).text


def test_a_mail_that_cannot_be_fingerprinted_is_still_answered(quick_robot, monkeypatch):
    monkeypatch.setattr(fetch, "fingerprint", lambda raw: 1 / 0)
    mail_log(quick_robot, "F5AAA")
    assert receipted(quick_robot.run()) == ["F5AAA"]


@pytest.mark.parametrize("year", [2099, 2250, 9999])
def test_a_mail_with_an_absurd_arrival_date_is_dealt_with(quick_robot, year):
    mail_log(quick_robot, "F5AAA", arrived=f"{year}-06-01T00:00")
    assert len(quick_robot.run()) == 1
    assert quick_robot.cli("status", "--json").json["mail"]["new"] == 0


def test_a_closing_that_raises_stops_no_receipt_and_is_told(quick_robot, monkeypatch):
    robot = quick_robot
    monkeypatch.setattr(
        scheduled, "close_if_due", lambda _, contest: 1 / (contest.id != "mars-2026")
    )
    mail_log(robot, "F5AAA")
    assert [mail.kind for mail in robot.run(AFTER_DEADLINE)] == ["receipt"]
    assert "closing mars-2026 fails" in robot.cli("status").out
    assert "ZeroDivisionError" in only(robot.run("2026-03-31T17:00"), "notice", CORRECTEUR).text
    monkeypatch.undo()
    assert only(robot.run(), "digest")
    assert robot.cli("status").code == 0
