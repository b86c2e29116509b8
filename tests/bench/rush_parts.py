"""What the rush benchmark sets against each other: the daemon, and a bare client."""

import asyncio
import multiprocessing
import ssl
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from email.parser import BytesHeaderParser
from pathlib import Path

import aiosmtplib
from imapclient import IMAPClient

from bot.demo.mailing import write_mail
from bot.demo.simulator.contest import simulate
from bot.rules.contests.calendar import Calendar
from tests.faults.running import ROOT, until

# Still open, whenever this runs; its mails are dated within it.
CONTEST = Calendar().get(f"mars-{datetime.now(UTC).year + 1}")
ARRIVAL = CONTEST.deadline - timedelta(hours=1)


def write_mails(count, contest=CONTEST):
    """One log a mail, each from its own station. Made apart, to free the memory."""
    return _apart(_write_mails, count, contest)


def _write_mails(count, contest):
    files = simulate(contest, stations=count, qsos_per_station=200, seed=1)
    return [
        write_mail(
            f"{file.name.split('_')[0]}@example.org",
            "ccdmars@example.org",
            "Mon log",
            "73",
            {file.name: file.data},
        )
        for file in files
        if file.band == "144"
    ]


def _apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def bare_seconds(post, name):
    """To fetch each mail and send it a one-line answer, on one connection to each server."""
    return _apart(_bare, post.imap, post.smtp, post.user(name), post.smtp_user, post.password)


@contextmanager
def bare_idle_client(post, name):
    """Run the bare client in a process, waiting in IDLE for more mail."""
    context = multiprocessing.get_context("spawn")
    idling = context.Event()
    login = post.imap, post.smtp, post.user(name), post.smtp_user, post.password
    process = context.Process(target=_bare, args=(*login, idling))
    process.start()
    try:
        assert idling.wait(60)
        yield
    finally:
        process.terminate()
        process.join()


def _bare(imap, smtp, user, smtp_user, password, idling=None):
    context = ssl.create_default_context(cafile=imap.ca_file) if imap.ca_file else None

    async def answer_all():
        connection = aiosmtplib.SMTP(
            hostname=smtp.host,
            port=smtp.port,
            start_tls=smtp.security == "starttls",
            tls_context=context,
            local_hostname="localhost",
            username=smtp_user,
            password=password if smtp_user else None,
        )
        with IMAPClient(imap.host, imap.port, ssl=bool(context), ssl_context=context) as client:
            client.login(user, password)
            client.select_folder("INBOX", readonly=True)
            async with connection:
                for uid in _arrivals(client, idling) if idling else client.search():
                    raw = client.fetch(uid, "BODY.PEEK[]")[uid][b"BODY[]"]
                    sender = BytesHeaderParser().parsebytes(raw)["From"]
                    answer = f"To: {sender}\r\nSubject: Received\r\n\r\nThank you.\r\n"
                    await connection.sendmail("robot@example.org", sender, answer)

    start = time.monotonic()
    asyncio.run(answer_all())
    return time.monotonic() - start


def _arrivals(client, idling):
    """Yield each new mail's UID, for ever."""
    last = 0
    while True:
        client.noop()
        if new := [uid for uid in client.search(["UID", f"{last + 1}:*"]) if uid > last]:
            last = max(new)
            yield from new
        else:
            client.idle()
            idling.set()
            client.idle_check(timeout=1)
            client.idle_done()


@contextmanager
def daemon(robot):
    """`refbot run`. Yields a function that gives its peak memory in MB, on Linux."""
    command = [sys.executable, "-m", "bot", "run", "--config", robot.path]
    with (robot.folder / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=ROOT, stderr=log)

    def peak():
        # Not getrusage(): a child inherits its parent's peak.
        status = Path(f"/proc/{process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6

    try:
        yield peak
    finally:
        process.terminate()
        process.wait()


def await_sent(post, count):
    """The time at which the server had accepted that many."""
    until(lambda: len(post.sent) >= count, seconds=60 + count / 5)
    return post.sent[count - 1].at
