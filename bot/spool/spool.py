"""An open spool folder: its tables, its facts, its locks and its backup."""

import fcntl
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bot.settings import UsageError
from bot.spool.copies import Copies
from bot.spool.disk import sync_path
from bot.spool.erasure import Erasure
from bot.spool.events import Events
from bot.spool.folders import Folders
from bot.spool.ledger import Ledger
from bot.spool.mails import Mails
from bot.spool.outbox import Outbox
from bot.spool.publications import Publications
from bot.spool.submissions import Submissions
from bot.spool.trail import Mark, Trail

LEDGER = "ledger.sqlite3"


class Spool:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            # Taken for a new spool, an interrupted backup would answer every mail again.
            if (folder / f"{LEDGER}.part").exists():
                raise UsageError(f"{folder} is a backup that was interrupted; restore another")
            folder.mkdir(parents=True, exist_ok=True)
            self.ledger = Ledger(folder / LEDGER)
            (folder / "mail").mkdir(0o700, exist_ok=True)
            self.secret = self.fact("secret") or self._new_secret()
        except (OSError, sqlite3.DatabaseError) as failure:
            raise UsageError(
                f"`spool`: cannot open {folder}: {failure}. Check its owner and the free space; "
                "if the ledger is damaged, restore a backup"
            ) from None
        self.transaction = self.ledger.transaction
        self.folders = Folders(self.ledger)
        self.mails = Mails(self.ledger, folder / "mail")
        self.submissions = Submissions(self.ledger)
        self.copies = Copies(self.ledger)
        self.trail = Trail(self.ledger)
        self.publications = Publications(self.ledger)
        self.events = Events(self.ledger)
        self.erasure = Erasure(self.ledger)
        self.outbox = Outbox(self.ledger, folder / "last-sent")

    def _new_secret(self) -> str:
        self.ledger.run("INSERT OR IGNORE INTO facts VALUES ('secret', ?)", secrets.token_hex(32))
        return self.fact("secret")

    def close(self) -> None:
        self.ledger.close()

    def fact(self, name: str) -> str:
        return self.ledger.value("SELECT value FROM facts WHERE name = ?", name) or ""

    def set_fact(self, name: str, value: str) -> None:
        self.ledger.run("INSERT OR REPLACE INTO facts VALUES (?, ?)", name, value)

    def failing_jobs(self) -> dict[str, str]:
        rows = self.ledger.run("SELECT name, value FROM facts WHERE name GLOB 'failing *'")
        return {name.removeprefix("failing "): value for name, value in rows if value}

    def set_failing(self, job: str, error: str) -> None:
        """Record why a job fails or, with an empty `error`, that it works."""
        name = f"failing {job}"
        if self.fact(name) == error:
            return
        if error:
            self.set_fact(name, error)
        else:
            self.ledger.run("DELETE FROM facts WHERE name = ?", name)

    def mark(self) -> Mark:
        return Mark(self.submissions.last_id(), self.trail.last_id())

    @contextmanager
    def sole_daemon(self) -> Iterator[None]:
        """Hold the daemon's lock, or refuse. The kernel frees the lock when its holder dies."""
        with (self.folder / "daemon.lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise UsageError(
                    f"another refbot is already running on the spool {self.folder}; stop it first"
                ) from None
            yield

    @contextmanager
    def sole_site_writer(self) -> Iterator[None]:
        """Hold the site's lock, or the daemon and `decide` would delete each other's pages."""
        with (self.folder / "site.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def back_up(self, target: Path) -> None:
        """Copy the ledger and then the mail, so that every mail that the copy names is there."""
        if target.resolve().is_relative_to(self.folder.resolve()):
            raise UsageError(f"{target} is inside the spool; choose a folder elsewhere")
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise UsageError(f"{target} is not an empty folder; choose a new one")
        target.mkdir(parents=True, exist_ok=True)
        draft = target / f"{LEDGER}.part"
        with self.mails.shared_use():
            self.ledger.copy_to(draft)
            _prepare_restore(draft)
            shutil.copytree(
                self.mails.folder, target / "mail", ignore=shutil.ignore_patterns("*.tmp")
            )
        for path in target.rglob("*"):
            sync_path(path)
        draft.rename(target / LEDGER)  # last, so that an interrupted backup cannot pass for whole
        sync_path(target)


def _prepare_restore(ledger: Path) -> None:
    """Have a restored backup write the whole site again, and know the mail that it reads again."""
    with closing(sqlite3.connect(ledger)) as copy, copy:
        copy.execute("DELETE FROM facts WHERE name GLOB 'site*' OR name GLOB 'caught up *'")
        copy.execute("INSERT OR REPLACE INTO facts VALUES ('restored', 'yes')")
