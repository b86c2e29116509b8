import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial

import pytest

from bot.daemon import Daemon
from bot.spool.mails import Arrival
from bot.spool.outbox import Outgoing
from bot.spool.spool import LEDGER, Spool
from tests.faults.running import mail_log
from tests.samples import at


@pytest.fixture
def spool(tmp_path):
    with closing(Spool(tmp_path)) as opened:
        yield opened


def test_an_inner_transaction_can_be_undone_alone(spool):
    with spool.transaction():
        spool.set_fact("outer", "kept")
        with suppress(KeyError), spool.transaction():
            spool.set_fact("inner", "undone")
            raise KeyError
    assert (spool.fact("outer"), spool.fact("inner")) == ("kept", "")


def test_a_mail_and_its_name_are_synced_before_the_ledger_knows_it(spool, monkeypatch):
    synced, fsync = {}, os.fsync

    def watch(descriptor):
        fsync(descriptor)
        synced[os.fstat(descriptor).st_ino] = spool.mails.counts()["new"]

    monkeypatch.setattr(os, "fsync", watch)
    arrival = Arrival(b"73", "print", at("2026-03-22T14:00"), 2, True, ("ccdmars",), False)
    assert spool.mails.keep([arrival, arrival]) == 1
    path = spool.mails.folder / arrival.path
    assert [synced[folder.stat().st_ino] for folder in (path, *path.parents[:2])] == [
        0,
        0,
        0,
    ]


def test_it_opens_while_its_last_user_closes(tmp_path, monkeypatch):
    other, connect = Spool(tmp_path), sqlite3.connect

    def connect_just_after_the_close(*arguments, **options):
        other.close()
        return connect(*arguments, **options)

    monkeypatch.setattr(sqlite3, "connect", connect_just_after_the_close)
    with closing(Spool(tmp_path)) as spool:
        assert spool.secret == other.secret


def test_commits_are_synced_again_after_one_that_need_not_be(spool):
    spool.mails.set_attempts(1, 1)
    assert spool.ledger.value("PRAGMA synchronous") == 2


def test_only_the_thread_that_asks_defers_its_syncs(spool):
    def level():
        with spool.transaction():
            return spool.ledger.value("PRAGMA synchronous")

    with spool.ledger.deferring_syncs(), ThreadPoolExecutor() as other:
        assert (level(), other.submit(level).result()) == (1, 2)
    assert level() == 2


def test_the_ledger_is_synced_before_mail_leaves_and_after_each(quick_robot, monkeypatch):
    robot, fsync, synced = quick_robot, os.fsync, []

    def watch(descriptor):
        fsync(descriptor)
        if os.path.samestat(os.fstat(descriptor), (robot.spool / f"{LEDGER}-wal").stat()):
            counts = desk.spool.outbox.counts()
            synced.append((counts["waiting"], counts["sent"], len(robot.post.sent)))

    for call in ("F5AAA", "F6BBB"):
        mail_log(robot, call)
    with robot.desk() as desk:
        monkeypatch.setattr(os, "fsync", watch)
        Daemon(desk).run_once()
    assert synced == [(2, 0, 0), (1, 1, 1), (0, 2, 2)]


def test_addresses_and_secrets_are_for_the_owner_alone(spool):
    for name in (LEDGER, f"{LEDGER}-wal", "mail"):
        assert (spool.folder / name).stat().st_mode & 0o077 == 0


def test_finding_the_next_mail_to_send_takes_no_more_steps_in_a_long_outbox(tmp_path):
    spool, now, steps = Spool(tmp_path), at("2026-03-22T14:00"), []
    for size in (50, 500):
        with spool.transaction():
            for number in range(size):
                mail = Outgoing(f"<{size}.{number}>", "a@example.org", "receipt", "", "", True, now)
                spool.outbox.add(mail, b"")
        counted = []
        spool.ledger._db.set_progress_handler(partial(counted.append, None), 1)
        assert len(spool.outbox.due(now, 20)) == 20
        spool.ledger._db.set_progress_handler(None, 1)
        steps.append(len(counted))
    assert steps[1] <= steps[0]
