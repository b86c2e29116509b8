"""The SQLite ledger: one connection, shared by the threads, and its transactions."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import fields

from bot.settings import UsageError
from bot.spool import schema
from bot.spool.disk import sync_path

S = TypeVar("S", bound=Struct)

# The disk's failures, as opposed to a mail's: the work stays pending and is tried again.
STORAGE_ERRORS = (OSError, sqlite3.OperationalError)
_LONGEST_WRITE_SECONDS = 300  # another process may be publishing a large contest
_OPENING_PAUSES = (0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)


def is_storage_failure(failure: Exception) -> bool:
    """Return whether the ledger could not be written, whatever was asked of it."""
    if not isinstance(failure, sqlite3.OperationalError):
        return False
    return getattr(failure, "sqlite_errorcode", sqlite3.SQLITE_ERROR) != sqlite3.SQLITE_ERROR


class Ledger:
    def __init__(self, path: Path) -> None:
        self._lock = threading.RLock()
        self._db = _open_patiently(path)
        self._wal = Path(f"{path.resolve()}-wal")
        self._thread = threading.local()
        if self.value("PRAGMA user_version") < len(schema.MIGRATIONS):
            self._migrate()
        with suppress(sqlite3.OperationalError):  # it needs free space, and can wait for some
            self.vacuum_if_due()

    def _migrate(self) -> None:
        for name, function in schema.FUNCTIONS.items():
            self._db.create_function(name, 1, function)
        with self.transaction():
            for migration in schema.MIGRATIONS[self.value("PRAGMA user_version") :]:
                for statement in migration:
                    self.run(statement)
            self.run(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")

    def vacuum_if_due(self) -> None:
        """Give back the space freed by the transaction that set the fact `vacuum due`."""
        if self.value("SELECT 1 FROM facts WHERE name = 'vacuum due'"):
            self.run("VACUUM")
            self.run("DELETE FROM facts WHERE name = 'vacuum due'")
            self.run("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        with self._lock:
            self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Commit all of a block or none. Inside another transaction, it is rolled back alone."""
        with self._lock, self._syncing(not getattr(self._thread, "defers_syncs", False)):
            nested = self._db.in_transaction
            self._db.execute("SAVEPOINT inner" if nested else "BEGIN IMMEDIATE")
            try:
                yield
                self._db.execute("RELEASE inner" if nested else "COMMIT")
            except BaseException:
                if self._db.in_transaction:  # a full disk has rolled back already
                    undo = ("ROLLBACK TO inner", "RELEASE inner") if nested else ("ROLLBACK",)
                    for statement in undo:
                        self._db.execute(statement)
                raise

    def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self._lock:
            return self._db.execute(sql, [_stored(value) for value in values]).fetchall()

    def run_unsynced(self, sql: str, *values: object) -> None:
        """Run a statement whose effect must outlive a crash, but need not outlive a power cut."""
        with self._lock, self._syncing(False):
            self.run(sql, *values)

    @contextmanager
    def deferring_syncs(self) -> Iterator[None]:
        """Let a power cut undo this thread's transactions, each whole, until `sync` is called."""
        self._thread.defers_syncs = True
        try:
            yield
        finally:
            self._thread.defers_syncs = False

    def sync(self) -> None:
        """Put every commit so far on disk. Unlike a synced commit, it holds up no other thread."""
        sync_path(self._wal)

    @contextmanager
    def _syncing(self, wanted: bool) -> Iterator[None]:
        if wanted or self._db.in_transaction:
            yield
            return
        self._db.execute("PRAGMA synchronous = NORMAL")
        try:
            yield
        finally:
            self._db.execute("PRAGMA synchronous = FULL")

    def value(self, sql: str, *values: object) -> Any:
        rows = self.run(sql, *values)
        return rows[0][0] if rows else None

    def column(self, sql: str, *values: object) -> list[Any]:
        return [row[0] for row in self.run(sql, *values)]

    def select(self, kind: type[S], sql: str, *values: object) -> list[S]:
        """Return the rows as structs, whose fields are named after the columns."""
        columns = _columns(kind)
        return [
            kind(*(_instant(row[name]) if is_time else row[name] for name, is_time in columns))
            for row in self.run(sql, *values)
        ]

    def first(self, kind: type[S], sql: str, *values: object) -> S | None:
        return next(iter(self.select(kind, sql, *values)), None)

    def insert(self, table: str, /, **columns: object) -> int:
        """Add a row, and return its id."""
        sql = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        with self._lock:
            self.run(sql, *columns.values())
            return int(self.value("SELECT last_insert_rowid()"))

    def update(self, table: str, number: int | None, /, **columns: object) -> None:
        """Set columns of the row whose id is `number`."""
        changes = ", ".join(f"{column} = ?" for column in columns)
        self.run(f"UPDATE {table} SET {changes} WHERE rowid = ?", *columns.values(), number)

    def copy_to(self, path: Path) -> None:
        path.touch(0o600)
        with self._lock, closing(sqlite3.connect(path)) as copy:
            self._db.backup(copy)


class Table:
    """The base of the classes that hold the queries on one subject."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger


def _open_patiently(path: Path) -> sqlite3.Connection:
    """Open the ledger, with retries: a process that is closing may be deleting the WAL files."""
    for pause in _OPENING_PAUSES:
        with suppress(sqlite3.DatabaseError):
            return _open(path)
        time.sleep(pause)
    return _open(path)


def _open(path: Path) -> sqlite3.Connection:
    if path.exists():
        _refuse_newer(path)
    else:
        path.touch(0o600)  # it holds addresses and the secret behind the codes
    db = sqlite3.connect(
        path, timeout=_LONGEST_WRITE_SECONDS, isolation_level=None, check_same_thread=False
    )
    db.row_factory = sqlite3.Row
    try:
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            db.execute(f"PRAGMA {pragma}")
    except sqlite3.DatabaseError:
        db.close()
        raise
    return db


def _refuse_newer(path: Path) -> None:
    """Refuse a ledger of a newer format, without leaving WAL files as a plain read would."""
    mode = "immutable=1"
    if Path(f"{path}-wal").exists():  # in use, or left by a crash: the version may be in there
        mode = "mode=ro&readonly_shm=1" if Path(f"{path}-shm").exists() else "mode=ro"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)) as db:
        (version,) = db.execute("PRAGMA user_version").fetchone()
    if version > len(schema.MIGRATIONS):
        raise UsageError(
            f"the spool {path.parent} was written by a newer refbot (format {version}; this one "
            f"reads up to {len(schema.MIGRATIONS)}). Nothing was changed: upgrade refbot"
        )


def _stored(value: object) -> object:
    if isinstance(value, str):  # SQLite refuses the lone surrogates of a badly encoded header
        return value.encode(errors="replace").decode()
    return value.timestamp() if isinstance(value, datetime) else value


def _instant(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


@cache
def _columns(kind: type[Struct]) -> list[tuple[str, bool]]:
    return [(field.name, field.type in (datetime, datetime | None)) for field in fields(kind)]
