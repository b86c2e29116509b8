"""A disk that fills: a small tmpfs where one may be mounted, and anywhere a limit on file size."""

import contextlib
import os
import resource
import shutil
import subprocess

import pytest

from bot.daemon import Daemon
from tests.faults.running import Process, await_mail, mail_log, receipted, until


class SmallDisk:
    def __init__(self, folder):
        self._filler = folder / "filler"

    def fill(self, _daemon=None):
        with contextlib.suppress(OSError), self._filler.open("ab", buffering=0) as file:
            while True:
                file.write(bytes(4096))

    def free(self, _daemon=None):
        self._filler.unlink()


class SizeLimit:
    """No write may reach past the first kilobyte of a file."""

    def fill(self, daemon):
        resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (1024, resource.RLIM_INFINITY))

    def free(self, daemon):
        resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)


@pytest.fixture
def tmpfs(quick_robot):
    folder = quick_robot.spool
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", folder]
    if os.geteuid() or not shutil.which("mount") or subprocess.run(command).returncode:
        pytest.skip("this user may not mount a tmpfs")
    yield SmallDisk(folder)
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture
def size_limit():
    if not hasattr(resource, "prlimit"):
        pytest.skip("needs Linux")
    return SizeLimit()


@pytest.mark.parametrize("kind", ["tmpfs", "size_limit"])
def test_a_full_disk_repeats_no_mail_and_work_resumes_with_space(quick_robot, request, kind):
    robot, disk = quick_robot, request.getfixturevalue(kind)
    robot.configure(top="poll_seconds = 0.1")
    with Process(robot) as daemon:
        await_mail(robot)  # the digest of a contest with no log

        def fill_as_the_server_accepts(_):
            robot.post.smtp_reply = None
            disk.fill(daemon)

        until(lambda: "digest sent" in daemon.log)
        robot.post.smtp_stage, robot.post.smtp_reply = "DATA", fill_as_the_server_accepts
        mail_log(robot, "F5AAA")
        until(lambda: "outbox: cannot use the spool" in daemon.log)
        mail_log(robot, "F6BBB")
        until(lambda: daemon.log.count("INBOX: cannot use the spool") >= 3)
        assert receipted(robot.news()) == ["F5AAA"]
        disk.free(daemon)
        until(lambda: "receipt sent to f6bbb" in daemon.log)
        assert daemon.stop() == 0
    assert "Traceback" not in daemon.log
    assert receipted(robot.run()) == ["F6BBB"]
    assert robot.cli("verify").code == 0


def test_a_restart_on_a_full_disk_repeats_no_mail(quick_robot, tmpfs):
    robot = quick_robot
    robot.post.smtp_stage, robot.post.smtp_reply = "DATA", lambda _: tmpfs.fill()
    mail_log(robot, "F5AAA")
    mail_log(robot, "F6BBB")
    with robot.desk():  # or closing the ledger would free the room that its journal takes
        assert receipted(robot.run() + robot.run() + robot.run()) == ["F5AAA"]
        assert "0 MB free" in robot.cli("status").out
    robot.post.smtp_reply = None
    tmpfs.free()
    assert receipted(robot.run()) == ["F6BBB"]


def test_a_disk_that_fills_during_intake_sets_no_mail_aside(quick_robot):
    robot = quick_robot
    robot.run()
    robot.mail("F5AAA", {"photo.edi": os.urandom(200_000)})
    with robot.desk() as desk:
        desk.spool.ledger.run("PRAGMA max_page_count = 50")
        for _ in range(10):
            assert not Daemon(desk).run_once()
        assert desk.spool.mails.counts()["new"] == 1
    assert receipted(robot.run()) == ["F5AAA"]


def test_a_backup_onto_a_full_disk_says_so_and_cannot_be_restored(quick_robot, tmpfs):
    robot, text = quick_robot, quick_robot.path.read_text()
    robot.path.write_text(text.replace("../spool", "../elsewhere"))
    robot.run()
    tmpfs.fill()
    done = robot.cli("backup", robot.spool / "copy")
    assert done.code == 1
    assert "disk is full" in done.err
    tmpfs.free()
    robot.path.write_text(text.replace("../spool", "../spool/copy"))
    assert "interrupted" in robot.cli("run", "--once").err
