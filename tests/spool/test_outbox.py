"""Sent mail is stored compressed, and comes back byte for byte."""

import random
import sqlite3
from contextlib import closing

from bot.spool.ledger import Ledger
from bot.spool.outbox import Outgoing
from bot.spool.spool import LEDGER, Spool
from tests.samples import at
from tests.spool.test_formats import query, released


def with_large_mail(folder):
    """A spool of format 1, and the bytes of each mail in its outbox."""
    with closing(sqlite3.connect(released(folder) / LEDGER)) as ledger, ledger:
        ledger.execute("UPDATE outgoing SET raw = ? WHERE id = 1", [b"73 de F5AAA\r\n" * 200_000])
    return query(folder, "SELECT message_id, raw FROM outbox JOIN outgoing USING (id)")


def assert_whole_and_small(folder, mails):
    with closing(Spool(folder)) as spool:
        assert [(key, spool.outbox.raw(spool.outbox.find(key))) for key, _ in mails] == mails
        assert sum(path.stat().st_size for path in folder.glob(f"{LEDGER}*")) < 500_000


def test_any_bytes_come_back(tmp_path):
    with closing(Spool(tmp_path)) as spool:
        for size in (0, 1, 70_000):
            raw = random.Random(size).randbytes(size)
            now = at("2026-03-22T14:00")
            spool.outbox.add(Outgoing(f"<{size}>", "a@example.org", "", "", "", False, now), raw)
            assert spool.outbox.raw(spool.outbox.find(f"<{size}>")) == raw


def test_the_mail_of_format_1_is_compressed_and_the_space_given_back(tmp_path):
    assert_whole_and_small(tmp_path, with_large_mail(tmp_path))


def test_space_that_could_not_be_given_back_is_at_the_next_opening(tmp_path, monkeypatch):
    mails, run = with_large_mail(tmp_path), Ledger.run

    def run_without_room(ledger, sql, *values):
        if sql == "VACUUM":
            raise sqlite3.OperationalError("database or disk is full")
        return run(ledger, sql, *values)

    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "run", run_without_room)
        Spool(tmp_path).close()
    assert (tmp_path / LEDGER).stat().st_size > 2_000_000
    assert_whole_and_small(tmp_path, mails)
