"""The ledger's format. Its version is the number of migrations applied.

A released migration never changes: add another, and a test that opens a spool of the format before.
Instants are seconds since 1970, UTC.
"""

import re
import zlib
from collections.abc import Callable
from typing import Any

from bot.radio.callsign import station_of


def _station_in_subject(subject: str) -> str:
    """Return the station that a report of format 1 or 2 was for. Only its subject said."""
    found = re.search(r"– (\S+),", subject)
    return station_of(found[1]) if found else ""


# The functions of one argument that the migrations call.
FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "compress": zlib.compress,
    "station_in_subject": _station_in_subject,
}

_TABLES = (
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    """CREATE TABLE folders (
        name TEXT PRIMARY KEY,
        uidvalidity INTEGER NOT NULL DEFAULT 0,
        last_uid INTEGER NOT NULL DEFAULT 0,
        drained REAL,
        last_read REAL,
        failing_since REAL,
        error TEXT NOT NULL DEFAULT '',
        alerted INTEGER NOT NULL DEFAULT 0)""",
    """CREATE TABLE mails (
        id INTEGER PRIMARY KEY,
        fingerprint TEXT UNIQUE,
        path TEXT NOT NULL,
        mailboxes TEXT NOT NULL,
        arrived REAL NOT NULL,
        size INTEGER NOT NULL,
        whole INTEGER NOT NULL,
        spam INTEGER NOT NULL,
        state TEXT NOT NULL,
        attempts INTEGER NOT NULL DEFAULT 0,
        outcome TEXT NOT NULL DEFAULT '')""",
    "CREATE INDEX mails_by_state ON mails (state, arrived, id)",
    """CREATE TABLE files (
        id INTEGER PRIMARY KEY,
        mail INTEGER NOT NULL REFERENCES mails,
        name TEXT NOT NULL,
        pasted INTEGER NOT NULL,
        data BLOB NOT NULL)""",
    """CREATE TABLE submissions (
        id INTEGER PRIMARY KEY,
        receipt INTEGER NOT NULL REFERENCES mails,
        file INTEGER NOT NULL REFERENCES files,
        name TEXT NOT NULL,
        contest TEXT NOT NULL,
        kind TEXT NOT NULL,
        station TEXT NOT NULL,
        call TEXT NOT NULL,
        band TEXT NOT NULL,
        part INTEGER NOT NULL,
        checklog INTEGER NOT NULL,
        arrived REAL NOT NULL,
        sender TEXT NOT NULL,
        held TEXT NOT NULL,
        refusal TEXT NOT NULL)""",
    "CREATE INDEX submissions_by_station ON submissions (contest, station)",
    """CREATE TABLE decisions (
        id INTEGER PRIMARY KEY,
        contest TEXT NOT NULL,
        kind TEXT NOT NULL,
        station TEXT NOT NULL,
        details TEXT NOT NULL,
        line TEXT NOT NULL,
        reason TEXT NOT NULL,
        author TEXT NOT NULL,
        taken REAL NOT NULL,
        last_submission INTEGER NOT NULL)""",
    "CREATE INDEX decisions_by_contest ON decisions (contest)",
    """CREATE TABLE snapshots (
        id INTEGER PRIMARY KEY,
        contest TEXT NOT NULL,
        occasion TEXT NOT NULL,
        taken REAL NOT NULL,
        last_submission INTEGER NOT NULL,
        last_decision INTEGER NOT NULL,
        figures TEXT NOT NULL)""",
    "CREATE UNIQUE INDEX closed_once ON snapshots (contest) WHERE occasion = 'closing'",
    """CREATE TABLE events (
        id INTEGER PRIMARY KEY,
        contest TEXT NOT NULL,
        kind TEXT NOT NULL,
        mail INTEGER,
        noted REAL NOT NULL,
        text TEXT NOT NULL,
        told INTEGER NOT NULL DEFAULT 0)""",
    "CREATE INDEX events_untold ON events (noted) WHERE told = 0",
    "CREATE INDEX events_by_contest ON events (contest)",
    """CREATE TABLE outbox (
        id INTEGER PRIMARY KEY,
        message_id TEXT NOT NULL UNIQUE,
        recipient TEXT NOT NULL,
        topic TEXT NOT NULL,
        contest TEXT NOT NULL,
        subject TEXT NOT NULL,
        is_reply INTEGER NOT NULL,
        queued REAL NOT NULL,
        state TEXT NOT NULL DEFAULT 'waiting',
        attempts INTEGER NOT NULL DEFAULT 0,
        next_try REAL NOT NULL DEFAULT 0,
        error TEXT NOT NULL DEFAULT '')""",
    "CREATE INDEX outbox_by_state ON outbox (state, id)",
    "CREATE INDEX outbox_by_recipient ON outbox (recipient, queued)",
    "CREATE TABLE outgoing (id INTEGER PRIMARY KEY REFERENCES outbox, raw BLOB NOT NULL)",
)


def _append_only(*tables: str) -> tuple[str, ...]:
    return tuple(
        f"CREATE TRIGGER {table}_no_{verb.lower()} BEFORE {verb} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        for table in tables
        for verb in ("UPDATE", "DELETE")
    )


_FORMAT_2 = (
    # Sending.
    "ALTER TABLE outbox ADD COLUMN kind TEXT NOT NULL DEFAULT 'notice'",
    "UPDATE outbox SET kind = topic WHERE topic IN ('receipt', 'digest', 'report')",
    "ALTER TABLE outbox ADD COLUMN settled REAL",
    "ALTER TABLE outbox ADD COLUMN refusals INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE outbox ADD COLUMN dismissed INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE outbox ADD COLUMN replaced_by TEXT NOT NULL DEFAULT ''",
    "CREATE INDEX outbox_by_sending ON outbox (settled) WHERE state = 'sent'",
    """CREATE INDEX outbox_in_turn
        ON outbox (refusals, kind = 'report' AND NOT is_reply, attempts, id)
        WHERE state = 'waiting'""",
    # Renamed, so that a daemon of format 1 left running fails rather than mails compressed bytes.
    "ALTER TABLE outgoing RENAME COLUMN raw TO compressed",
    "UPDATE outgoing SET compressed = compress(CAST(compressed AS BLOB))",
    "INSERT INTO facts SELECT 'vacuum due', 'yes' WHERE EXISTS (SELECT 1 FROM outgoing)",
    # Publications, and repeated logs.
    """CREATE TABLE publications (
        id INTEGER PRIMARY KEY REFERENCES decisions,
        contest TEXT NOT NULL,
        definition BLOB NOT NULL,
        body BLOB NOT NULL,
        checksum TEXT NOT NULL)""",
    """CREATE TABLE copies (
        contest TEXT NOT NULL,
        later INTEGER NOT NULL REFERENCES submissions,
        earlier INTEGER NOT NULL REFERENCES submissions,
        PRIMARY KEY (contest, later, earlier)) WITHOUT ROWID""",
    """CREATE TABLE sampled_lines (
        line TEXT NOT NULL,
        submission INTEGER NOT NULL REFERENCES submissions,
        PRIMARY KEY (line, submission)) WITHOUT ROWID""",
    "ALTER TABLE submissions ADD COLUMN vouched INTEGER NOT NULL DEFAULT 0",
    # What needs the rules and the configuration is left to bot/upgrades/.
    "INSERT INTO facts SELECT 'upgrade due', 'yes' WHERE EXISTS (SELECT 1 FROM facts)",
    "ALTER TABLE events ADD COLUMN subject TEXT NOT NULL DEFAULT ''",  # for appeals
    # The purge.
    "ALTER TABLE submissions ADD COLUMN purged INTEGER NOT NULL DEFAULT 0",
    "CREATE TABLE kept (id INTEGER PRIMARY KEY REFERENCES submissions, content BLOB NOT NULL)",
    *_append_only("kept"),
    # Uploads.
    "ALTER TABLE mails ADD COLUMN uploaded INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE submissions ADD COLUMN uploaded INTEGER NOT NULL DEFAULT 0",
    """CREATE TABLE uploads (
        id INTEGER PRIMARY KEY REFERENCES mails,
        checksum TEXT NOT NULL,
        answer BLOB NOT NULL DEFAULT x'')""",
    "CREATE INDEX uploads_by_checksum ON uploads (checksum)",
    *_append_only("publications", "copies"),
)

_FORMAT_3 = (
    # A backup of format 2 is known by having no stamp of the site. Its orders are not run again.
    """INSERT INTO facts SELECT 'restored', 'yes' WHERE EXISTS (SELECT 1 FROM mails)
        AND NOT EXISTS (SELECT 1 FROM facts WHERE name GLOB 'site*')""",
    "ALTER TABLE outbox ADD COLUMN held_until REAL NOT NULL DEFAULT 0",  # after a bounce
    "ALTER TABLE submissions ADD COLUMN sender_number INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE outbox ADD COLUMN station TEXT NOT NULL DEFAULT ''",
    "UPDATE outbox SET station = station_in_subject(subject) WHERE kind = 'report'",
    """INSERT OR REPLACE INTO facts SELECT 'upgrade due', 'from format 2'
        WHERE EXISTS (SELECT 1 FROM facts)
        AND NOT EXISTS (SELECT 1 FROM facts WHERE name = 'upgrade due' AND value != '')""",
    # Format 2 filed a draft as refused. Its mail had another outcome if it held other files too.
    "DROP TRIGGER submissions_no_update",
    """UPDATE submissions SET kind = 'draft' WHERE kind = 'refused' AND (
        receipt IN (SELECT id FROM mails WHERE outcome = 'draft')
        OR refusal LIKE '%que le robot a tiré de son carnet de trafic%')""",
    _append_only("submissions")[0],
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    _TABLES + _append_only("files", "submissions", "decisions", "snapshots"),
    _FORMAT_2,
    _FORMAT_3,
)
