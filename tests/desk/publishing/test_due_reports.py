"""Reports are written after the transaction that publishes, and results are kept in memory."""

import shutil

import pytest
from msgspec.structs import replace

from bot.desk.orders.batch import OrderBatch
from bot.desk.publishing import second_core
from bot.desk.publishing.reports import send_due_reports
from bot.desk.results.compute import results_of
from bot.desk.results.memory import Memory, memory_of, packed_once
from bot.desk.results.published import publication_ahead, publication_of
from bot.desk.scheduled import keep_results_ready
from tests.faults.running import await_mail, in_thread
from tests.robot import CORRECTEUR

ENTRANTS = [f"{call}@example.org" for call in ("f1ccc", "f4ddd", "f5aaa", "f6bbb")]


def decide_and_stop(robot, *orders):
    """As a process that dies once its orders are recorded."""
    with robot.desk() as desk:
        batch = OrderBatch(desk, desk.calendar.get("mars-2026"), "test", lambda _: [])
        assert not batch.carry_out(list(orders)).objections


def reported(mails):
    return sorted(mail.to for mail in mails if mail.kind == "report")


def test_reports_that_a_dead_process_left_due_go_once(closed):
    decide_and_stop(closed, "publier")
    assert reported(closed.run()) == ENTRANTS
    assert reported(closed.run()) == []


def test_a_second_publication_replaces_the_reports_still_due(closed):
    decide_and_stop(closed, "publier")
    decide_and_stop(closed, "pénaliser F5AAA de 100 % : log trafiqué", "publier")
    mails = closed.run()
    assert reported(mails) == ENTRANTS
    assert "log trafiqué" in next(mail for mail in mails if mail.to == "f5aaa@example.org").text


def test_two_processes_do_not_both_send_the_reports(closed):
    decide_and_stop(closed, "publier")
    with closed.desk() as first, closed.desk() as second:
        transaction = first.spool.transaction

        def overtaken():
            send_due_reports(second)
            return transaction()

        first.spool.transaction = overtaken
        send_due_reports(first)
    assert reported(closed.run()) == ENTRANTS


def test_the_running_daemon_sends_the_reports_of_an_order(closed):
    with in_thread(closed):
        closed.mail(CORRECTEUR, text="publier", subject=f"Re: {closed.digest.subject}")
        assert reported(await_mail(closed, 5)) == ENTRANTS


@pytest.fixture
def large(closed, monkeypatch):
    """A publication that counts as large, with its reports still due."""
    monkeypatch.setattr(second_core, "FEWEST_REPORTS", 1)
    monkeypatch.setattr(second_core.os, "cpu_count", lambda: 2)
    decide_and_stop(closed, "publier")
    return closed


def site(robot):
    return {path: path.read_bytes() for path in (robot.spool / "public").rglob("*.*")}


def test_a_second_process_writes_the_same_site_beside_the_reports(large):
    with large.desk() as desk:
        send_due_reports(desk)
    meanwhile = site(large)
    shutil.rmtree(large.spool / "public")
    assert reported(large.run()) == ENTRANTS
    assert site(large) == meanwhile


@pytest.mark.parametrize("python", ["/no/such/python", shutil.which("false")])
def test_nothing_is_lost_if_the_second_process_fails(large, monkeypatch, python):
    monkeypatch.setattr(second_core.sys, "executable", python)
    assert reported(large.run()) == ENTRANTS
    assert large.ok
    assert any(path.name.startswith("station-") for path in site(large))


def test_remembered_results_follow_another_process_and_go_once_published(closed):
    with closed.desk() as desk:
        contest = desk.calendar.get("mars-2026")
        keep_results_ready(desk)
        first = memory_of(desk).results[contest.id][1]
        assert results_of(desk, contest) is first
        decide_and_stop(closed, "note : Bravo à tous")
        assert (first.note, results_of(desk, contest).note) == ("", "Bravo à tous")
        decide_and_stop(closed, "publier")
        keep_results_ready(desk)
        assert memory_of(desk) == Memory()


def test_a_publication_packed_ahead_is_used_only_while_it_is_the_right_one(closed):
    with closed.desk() as desk:
        contest = desk.calendar.get("mars-2026")
        keep_results_ready(desk)
        ahead = publication_ahead(desk, results_of(desk, contest))
        packed = memory_of(desk).packed[contest.id][1]
        assert packed_once(desk, ahead) is packed
        assert packed_once(desk, replace(ahead, stations=["F5AAA"])) != packed
        keep_results_ready(desk)
        orders = ["pénaliser F5AAA de 10 % : puissance", "publier"]
        OrderBatch(desk, contest, "", lambda _: []).carry_out(orders)
        published = publication_of(desk.spool, contest.id)
        assert [sanction.station for sanction in published.sanctions] == ["F5AAA"]
