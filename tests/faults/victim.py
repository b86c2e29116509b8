"""The real `refbot run`, traced so that it dies by SIGKILL on a chosen line of a chosen stage."""

import os
import signal
import sys
import threading
from collections import Counter
from typing import NamedTuple

import bot.daemon  # noqa: F401  (so that each fork starts with it loaded)
from bot.cli import main
from bot.desk import routing
from bot.desk.closing import close
from bot.desk.transport import fetch, send
from tests.faults.running import ROOT

# Each is entered only with real work in hand, never by an idle poll.
STAGES = {
    "fetching": fetch.Fetcher._store,
    "intake": routing._handle,
    "sending": send.Sender._send,
    "closing": close._close,
}
# Elsewhere the code only computes, and a death there equals one on the line that called it.
_WITH_EFFECTS = tuple(
    str(ROOT / "bot" / name)
    for name in ("spool", "desk", "mail/imap/mailbox.py", "mail/smtp/connection.py")
)


class Point(NamedTuple):
    stage: str
    file: str
    line: int
    visit: int  # the first time that the stage reaches the line is 1


class Tracer:
    def __init__(self, fatal):
        self.visits = Counter()
        self._fatal = fatal
        self._entries = {function.__code__: stage for stage, function in STAGES.items()}
        self._thread = threading.local()

    def on_call(self, frame, *_):
        if stage := self._entries.get(frame.f_code):
            self._thread.stage = stage
        in_stage = getattr(self._thread, "stage", None)
        return (
            self._step if in_stage and frame.f_code.co_filename.startswith(_WITH_EFFECTS) else None
        )

    def _step(self, frame, event, _):
        if event == "line":
            place = self._thread.stage, frame.f_code.co_filename, frame.f_lineno
            self.visits[place] += 1
            if (*place, self.visits[place]) == self._fatal:
                os.kill(os.getpid(), signal.SIGKILL)
        elif event == "return" and frame.f_code in self._entries:
            self._thread.stage = None
        return self._step


def live(config, log, fatal=None, report=None):
    """`report`, a pipe, gets how often each line was visited, after a clean stop."""
    tracer = Tracer(fatal)
    threading.settrace(tracer.on_call)
    with log.open("a", buffering=1) as sys.stderr:
        code = main(["run", "--config", str(config)])
    if report:
        report.send(tracer.visits)
    os._exit(code)
