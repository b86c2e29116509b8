"""The daemon's threads. Each does one stage and hands over through the spool.

A watcher per folder waits in IMAP IDLE, with APScheduler's poll as the safety net; one thread
handles stored mail, one sends the outbox, and the scheduler runs the jobs that time brings.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor as JobPool
from apscheduler.schedulers.background import BackgroundScheduler

from bot.config import Source
from bot.desk.desk import Desk
from bot.desk.routing import handle_next
from bot.desk.scheduled import run_scheduled_jobs
from bot.desk.transport.fetch import Fetcher
from bot.desk.transport.send import Sender
from bot.mail.imap.mailbox import Mailbox
from bot.mail.server import MailError
from bot.spool.ledger import STORAGE_ERRORS

log = logging.getLogger(__name__)

# Another process (`decide`, `retry`) may leave work in the ledger with no way to wake us.
_LOOK_AGAIN_SECONDS = 2
_STOP_CHECK_SECONDS = 0.1
_SIGNAL_CHECK_SECONDS = 0.5
_JOBS_SECONDS = 15
_IDLE_SECONDS = 25 * 60  # RFC 2177 asks for less than 29 minutes
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 2, 600
_LINGER_SECONDS = 1  # providers count logins, so a run of receipts shares one


class Daemon:
    def __init__(self, desk: Desk, stop: threading.Event | None = None) -> None:
        self._desk = desk
        self._stop = stop or threading.Event()
        self._sender = Sender(desk, self._stop)
        self._mail_stored = threading.Event()
        self._mail_queued = threading.Event()
        self._fetchers = {
            source: Fetcher(desk, source, self._mail_stored.set) for source in desk.config.sources
        }
        self._connected: set[Mailbox] = set()

    def run_once(self) -> bool:
        """Fetch, answer, close what is due, send. False if stopped, or if anything failed."""
        desk, sources = self._desk, self._desk.config.sources
        done = []
        with desk.spool.sole_daemon(), self._cut_short(), ThreadPoolExecutor(len(sources)) as pool:
            _guarded("the outbox", desk.spool.outbox.make_all_due)
            polls = [pool.submit(self._poll, source) for source in sources]
            # Folder by folder, so that a hung account does not hold up the others' receipts.
            for poll in as_completed(polls):
                done += [poll.result(), _guarded("intake", self._handle_mail), self._send()]
            done += [self._run_jobs(), self._send()]
        return all(done) and not self._stop.is_set()

    def run(self) -> None:
        """Until `stop` is set. Work in hand is finished; what is left waits in the spool."""
        desk = self._desk
        with desk.spool.sole_daemon():
            _guarded("the outbox", desk.spool.outbox.make_all_due)
            threads = [
                _start("outbox", self._serve, self._mail_queued, self._send_run),
                _start("intake", self._serve, self._mail_stored, self._handle_mail),
            ]
            threads += [_start(source.name, self._watch, source) for source in desk.config.sources]
            scheduler = self._schedule()
            log.info("running on %s", ", ".join(source.name for source in desk.config.sources))
            # A signal that misses an endless wait would never have its handler run.
            while not self._stop.wait(_SIGNAL_CHECK_SECONDS):
                pass
            self._hang_up()
            scheduler.shutdown()
            for thread in threads:
                thread.join()
        log.info("stopped")

    def _hang_up(self) -> None:
        self._mail_stored.set()
        self._mail_queued.set()
        for mailbox in list(self._connected):
            mailbox.abort()
        self._sender.abort()

    @contextmanager
    def _cut_short(self) -> Iterator[None]:
        """Hangs up if `stop` is set during the block."""
        ended = threading.Event()

        def watch() -> None:
            while not ended.wait(_STOP_CHECK_SECONDS):
                if self._stop.is_set():
                    self._hang_up()

        _start("stop", watch)
        try:
            yield
        finally:
            ended.set()

    def _schedule(self) -> BackgroundScheduler:
        config = self._desk.config
        # It warns of each run skipped behind a slow one, which is as intended.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": JobPool(len(config.sources) + 1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
        )
        for source in config.sources:
            scheduler.add_job(self._poll, "interval", [source], seconds=config.poll_seconds)
        every = min(config.poll_seconds, _JOBS_SECONDS)
        scheduler.add_job(
            self._run_jobs, "interval", seconds=every, next_run_time=datetime.now(UTC)
        )
        scheduler.start()
        return scheduler

    def _run_jobs(self) -> bool:
        done = _guarded("the scheduled jobs", lambda: run_scheduled_jobs(self._desk, self._stop))
        self._mail_queued.set()
        return done

    def _send(self) -> bool:
        return _guarded("the outbox", self._sender.send_due)

    def _send_run(self) -> None:
        self._sender.send_due(self._linger)

    def _linger(self) -> None:
        self._mail_queued.clear()
        if not self._stop.is_set() and not self._desk.spool.outbox.due(self._desk.now(), 1):
            self._mail_queued.wait(_LINGER_SECONDS)

    def _handle_mail(self) -> None:
        while not self._stop.is_set() and handle_next(self._desk):
            self._mail_queued.set()

    def _serve(self, signal: threading.Event, work: Callable[[], object]) -> None:
        while not self._stop.is_set():
            signal.clear()
            if not _guarded(threading.current_thread().name, work):
                self._stop.wait(_LOOK_AGAIN_SECONDS)
            if not self._stop.is_set():
                signal.wait(_LOOK_AGAIN_SECONDS)

    def _poll(self, source: Source) -> bool:
        """On a connection of its own, so that it works whatever has become of the watcher's."""
        try:
            with self._connection(source) as mailbox:
                self._fetchers[source].drain(mailbox)
        except Exception as failure:
            self._failed(source, failure)
            return False
        return True

    def _watch(self, source: Source) -> None:
        pause = _FIRST_PAUSE_SECONDS
        while not self._stop.is_set():
            idling = False
            try:
                with self._connection(source) as mailbox:
                    while not self._stop.is_set():
                        self._fetchers[source].drain(mailbox)
                        idling, pause = True, _FIRST_PAUSE_SECONDS
                        mailbox.wait(_IDLE_SECONDS, self._stop)
                        idling = False
            except Exception as failure:
                if not idling:  # servers hang up on idle connections as a matter of course
                    self._failed(source, failure)
            self._stop.wait(pause)
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    @contextmanager
    def _connection(self, source: Source) -> Iterator[Mailbox]:
        mailbox = Mailbox(self._desk.config.imap, source.login, source.folder)
        self._connected.add(mailbox)
        try:
            if self._stop.is_set():
                mailbox.abort()
            with mailbox:
                yield mailbox
        finally:
            self._connected.discard(mailbox)

    def _failed(self, source: Source, failure: Exception) -> None:
        if self._stop.is_set():
            return
        if isinstance(failure, STORAGE_ERRORS):
            _complain_of_disk(source.name, failure)
        elif not isinstance(failure, MailError):
            log.error("%s: unexpected failure", source.name, exc_info=failure)
        with suppress(*STORAGE_ERRORS):
            self._fetchers[source].note_failure(failure)


def _start(name: str, target: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=target, args=arguments, name=name, daemon=True)
    thread.start()
    return thread


def _guarded(name: str, work: Callable[[], object]) -> bool:
    """No failure may end a thread: the work is still in the spool, and is tried again."""
    try:
        return work() is not False
    except STORAGE_ERRORS as failure:
        _complain_of_disk(name, failure)
    except Exception:
        log.exception("%s: unexpected failure", name)
    return False


def _complain_of_disk(name: str, failure: Exception) -> None:
    log.error("%s: cannot use the spool: %s. Is the disk full?", name, failure)
