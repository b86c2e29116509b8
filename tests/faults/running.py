"""The daemon left running, in a thread or as a process of its own, and mail to give it."""

import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from bot.daemon import Daemon
from tests.samples import edi, qso

ROOT = Path(__file__).resolve().parents[2]
BEFORE_DEADLINE, AFTER_DEADLINE = "2026-03-30T21:00", "2026-03-31T08:00"


def mail_log(robot, call, **options):
    partner = "F6BBB" if call == "F5AAA" else "F5AAA"
    return robot.mail(call, {f"{call.lower()}.edi": edi(call, qso(partner))}, **options)


def receipted(mails):
    """The calls that `mails` bring a receipt to."""
    return sorted(mail.to.partition("@")[0].upper() for mail in mails if mail.kind == "receipt")


def until(condition, seconds=30):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, f"still not true after {seconds} s"
        time.sleep(0.01)
    return found


def await_mail(robot, count=1):
    mails = []
    until(lambda: mails.extend(robot.news()) or len(mails) >= count)
    return mails


@contextmanager
def in_thread(robot):
    """By the robot's own clock, which the test may move."""
    stop = threading.Event()
    with robot.desk() as desk:
        thread = threading.Thread(target=Daemon(desk, stop).run)
        thread.start()
        try:
            yield desk
        finally:
            stop.set()
            thread.join()


class Process(subprocess.Popen):
    """`refbot run`. Its log comes through a pipe, so it needs no disk."""

    def __init__(self, robot, *arguments):
        command = [sys.executable, "-m", "bot", "run", "--config", robot.path, *arguments]
        super().__init__(command, cwd=ROOT, stderr=subprocess.PIPE, text=True)
        self._lines = []
        self._reader = threading.Thread(target=lambda: [*map(self._lines.append, self.stderr)])
        self._reader.start()

    @property
    def log(self):
        return "".join(self._lines)

    def finish(self, seconds=20):
        code = self.wait(seconds)
        self._reader.join()
        return code

    def stop(self):
        self.terminate()
        return self.finish()

    def __exit__(self, *failure):
        self.kill()
        self.finish()
        super().__exit__(*failure)
