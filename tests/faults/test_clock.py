"""The machine's clock is set back, or forward, under the robot."""

import configparser
import os
import shlex
import subprocess
from datetime import datetime, timedelta

import pytest

from tests.faults.running import (
    AFTER_DEADLINE,
    ROOT,
    await_mail,
    in_thread,
    mail_log,
    receipted,
    until,
)
from tests.robot import only
from tests.samples import at


@pytest.mark.parametrize("days", [-1, 3650])
def test_polls_and_closings_go_on(quick_robot, relay_for, monkeypatch, days):
    class Shifted(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=days)

    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(imap=relay.server, top="poll_seconds = 0.1")
    with in_thread(robot):
        until(lambda: relay.connections > 2)
        for module in ("apscheduler.schedulers.base", "bot.timetable"):
            monkeypatch.setattr(f"{module}.datetime", Shifted)
        before = relay.connections
        until(lambda: relay.connections > before + 2)
        robot.now = at(AFTER_DEADLINE)
        assert only(await_mail(robot), "digest")


def test_mail_put_off_under_a_fast_clock_is_tried_again(quick_robot):
    robot = quick_robot
    robot.post.smtp_reply = "451 Later"
    mail_log(robot, "F5AAA")
    robot.now = at("2026-03-29T14:00")
    with in_thread(robot) as desk:
        until(desk.spool.outbox.stuck)
        robot.post.smtp_reply, robot.now = None, at("2026-03-22T14:00")
        assert receipted(await_mail(robot)) == ["F5AAA"]


def test_a_poll_dated_by_a_fast_clock_does_not_vouch_for_a_closing(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(imap=relay.server)
    with robot.desk() as desk:
        desk.spool.folders.mark_drained(desk.config.sources[0].name, at("2027-01-01T00:00"))
    relay.refuse()
    assert robot.run(AFTER_DEADLINE) == []


def test_the_unit_waits_until_the_clock_is_synchronised(tmp_path):
    unit = configparser.ConfigParser(strict=False, interpolation=None)
    unit.read(ROOT / "config" / "refbot.service")
    for name, script in {
        "timedatectl": f"[ -e {tmp_path}/slept ] && echo yes || echo no",
        "sleep": f"echo >>{tmp_path}/slept",
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    command = shlex.split(unit["Service"]["ExecStartPre"].removeprefix("+"))
    subprocess.run(command, env={"PATH": f"{tmp_path}:{os.defpath}"}, check=True, timeout=20)
    assert (tmp_path / "slept").read_text() == "\n"
