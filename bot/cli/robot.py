"""The commands `run`, `status` and `results`, and the desk that all commands on a spool open."""

import gc
import logging
import signal
import sqlite3
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from bot.cli.output import print_json, print_table, printable
from bot.cli.standings import show_results
from bot.config import Config, load_config
from bot.desk.desk import Desk, real_time
from bot.desk.results.compute import results_of
from bot.desk.results.published import publication_of
from bot.desk.upkeep.status import Status, status_of
from bot.mail.errors import MailError
from bot.settings import UsageError

# Results are millions of small objects with no cycles. At Python's usual rate, looking for cycles
# takes a seventh of a publication's time. At a much lower one, answered mail piles up in memory.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


@contextmanager
def open_desk(options: Namespace, *, must_exist: bool = False) -> Iterator[Desk]:
    """Open the desk of `--config`. With `must_exist`, a missing spool is refused, not created."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    config, now = load_config(options.config), getattr(options, "now", None)
    if must_exist and not config.spool.is_dir():
        raise UsageError(f"`spool`: there is no folder {config.spool}")
    with Desk(config, (lambda: now) if now else real_time) as desk:
        try:
            if desk.spool.fact("upgrade due"):
                from bot.upgrades.finish import finish_upgrade

                finish_upgrade(desk)
            yield desk
        except sqlite3.DatabaseError as failure:
            raise OSError(
                f"the ledger cannot be read or written: {failure}. Check the free space; "
                "if the ledger is damaged, restore a backup"
            ) from None


def run(options: Namespace) -> int:
    from bot.daemon import Daemon

    if options.now and not options.once:
        raise UsageError("--now goes with --once")
    # Only the robot's logger is verbose: the mail libraries would print whole mails and passwords.
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.ERROR)
    logging.getLogger("bot").setLevel(logging.INFO)
    with _stop_on_signal() as stop, open_desk(options) as desk:
        _require_passwords(desk.config)
        daemon = Daemon(desk, stop)
        if options.once:
            return int(not daemon.run_once())
        daemon.run()
    return 0


@contextmanager
def _stop_on_signal() -> Iterator[threading.Event]:
    stop = threading.Event()
    before = {
        # A new thread sets the event: the signal may come while this thread holds the event's lock.
        number: signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
        for number in (signal.SIGTERM, signal.SIGINT)
    }
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _require_passwords(config: Config) -> None:
    """Refuse an unset password variable. A password file or command may yet work later."""
    for login in (config.smtp_login, *(source.login for source in config.sources)):
        if login and login.password_env:
            try:
                login.secret()
            except MailError as failure:
                mistake = f"`password_env` of the user {login.user}: {failure.detail}"
                raise UsageError(mistake) from None


def status(options: Namespace) -> int:
    with open_desk(options) as desk:
        found = status_of(desk)
    if options.json:
        print_json(found)
    else:
        _print_status(found)
    return int(not found.ok)


def _print_status(found: Status) -> None:
    if found.divert_to:
        print(f"This is a rehearsal: all mail goes to {found.divert_to}.")
    folders = []
    for mailbox in found.mailboxes:
        last_read = f"{mailbox.last_read:%Y-%m-%d %H:%M}" if mailbox.last_read else "never"
        state = "failing" if mailbox.failing_since else "ok" if mailbox.last_read else ""
        folders.append((mailbox.name, " ".join(mailbox.mailboxes), last_read, state))
    print_table("Mailboxes", ("Folder", "Mailboxes", "Last read (UTC)", "State"), folders)
    if found.contests:
        counts = ("Logs", "Late", "Held", "Refused")
        rows = ((c.id, c.state, c.logs, c.late, c.held, c.refused) for c in found.contests)
        print_table("Contests", ("Id", "State", *counts), rows, right=counts)
    if found.held:
        held = (
            (mail.receipt, mail.contest, mail.call, mail.sender, mail.reason) for mail in found.held
        )
        print_table("Held for the correcteur", ("Receipt", "Contest", "Call", "From", "Why"), held)
    if cases := [(c.id, case.number, case.title) for c in found.contests for case in c.cases]:
        print_table("Open cases, which `refbot cases` shows", ("Contest", "No.", "About"), cases)
    for title, numbers in (("Mail in", found.mail), ("Outbox", found.outbox)):
        print(f"{title}: {', '.join(f'{count} {state}' for state, count in numbers.items())}")
    problems = "\n".join(f"PROBLEM: {trouble}" for trouble in found.troubles)
    print(printable(problems) or "Nothing to mend.")


def results(options: Namespace) -> int:
    with open_desk(options) as desk:
        if not options.published:
            show_results(results_of(desk, desk.calendar.get(options.id)), options)
        elif publication := publication_of(desk.spool, options.id.lower()):
            show_results(publication.results, options)
        else:
            print(f"refbot: {desk.calendar.get(options.id).id} is not published", file=sys.stderr)
            return 1
    return 0
