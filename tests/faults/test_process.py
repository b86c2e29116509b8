"""The daemon as a process. Servers are waited for 600 s here, and an exit for 20."""

import threading

import pytest

from tests.faults import kill
from tests.faults.running import Process, await_mail, mail_log, receipted, until

MODES = pytest.mark.parametrize(("mode", "code"), [([], 0), (["--once"], 1)], ids=["run", "once"])


def test_a_second_daemon_is_refused_until_the_first_has_died(quick_robot):
    with Process(quick_robot) as first:
        until(lambda: "running on" in first.log)
        second = quick_robot.cli("run", "--once")
        assert second.code == 2
        assert "already running" in second.err
    assert quick_robot.cli("run", "--once").code == 0


@MODES
def test_sigterm_ends_hung_connections(quick_robot, relay_for, mode, code):
    robot = quick_robot
    imap, smtp = relay_for(robot.post.imap), relay_for(robot.post.smtp)
    robot.configure(imap=imap.server, smtp=smtp.server, top="poll_seconds = 0.1")
    smtp.refuse()
    mail_log(robot, "F5AAA")
    robot.run()
    imap.hang()
    smtp.hang()
    before = imap.connections
    with Process(robot, *mode) as daemon:
        until(lambda: imap.connections > before and (mode or smtp.connections))
        assert daemon.stop() == code
    assert "ERROR" not in daemon.log
    imap.restore()
    smtp.restore()
    assert receipted(robot.run()) == ["F5AAA"]


def test_sigterm_ends_a_hung_token_command(quick_robot, relay_for):
    robot, started = quick_robot, quick_robot.folder / "started"
    robot.configure(imap=relay_for(robot.post.imap).server)
    command = f'token_command = ["sh", "-c", "touch {started}; sleep 600"]'
    robot.path.write_text(robot.path.read_text().replace('password_file = "password"', command))
    with Process(robot) as daemon:
        until(started.exists)
        assert daemon.stop() == 0


@MODES
def test_sigterm_lets_the_mail_in_hand_finish(quick_robot, mode, code):
    robot, reached, released = quick_robot, threading.Event(), threading.Event()
    robot.post.smtp_stage = "DATA"
    robot.post.smtp_reply = lambda _: reached.set() or (released.wait(20) and None)
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    with Process(robot, *mode) as daemon:
        assert reached.wait(30)
        threading.Timer(0.4, released.set).start()
        assert daemon.stop() == code
    assert receipted(await_mail(robot)) == ["F5AAA"]
    assert receipted(robot.run()) == ["F6BBB"]


def test_sigkill_at_each_stage_loses_and_doubles_nothing(embedded_post):
    landed = kill.campaign(embedded_post, points_per_stage=1, seed=1)
    assert sorted(point.stage for point in landed) == sorted(kill.STAGES)
