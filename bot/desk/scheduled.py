"""Run the timed jobs. Each works out from the ledger what is due, so a restart loses none."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from bot.desk.cases.listing import open_cases
from bot.desk.closing.alerts import send_alerts
from bot.desk.closing.close import close_if_due
from bot.desk.closing.summary import send_summaries
from bot.desk.desk import Desk
from bot.desk.outgoing import note
from bot.desk.publishing.reports import send_due_reports
from bot.desk.publishing.site import update_site
from bot.desk.results.compute import results_of
from bot.desk.results.memory import forget, memory_of, packed_once
from bot.desk.results.published import publication_ahead
from bot.rules.contests.contest import Contest
from bot.spool.ledger import STORAGE_ERRORS

log = logging.getLogger(__name__)


def run_scheduled_jobs(desk: Desk, stop: threading.Event) -> bool:
    """Run every job, and return False if any failed. A job that fails does not stop the others."""
    jobs: list[tuple[str, Callable[[], None], Contest | None]] = [
        (f"closing {contest.id}", partial(close_if_due, desk, contest), contest)
        for contest in desk.contests()
    ]
    others = {
        "the reports": send_due_reports,
        "the site": update_site,
        "the summary": send_summaries,
        "the alert": send_alerts,
    }
    jobs += [(name, partial(job, desk), None) for name, job in others.items()]
    done = [_attempt(desk, *job) for job in jobs if not stop.is_set()]
    return all(done)


def keep_results_ready(desk: Desk) -> None:
    """Hold in memory what publishing needs, for the contests that await it and for no other.

    An order would otherwise work all this out inside its transaction, while receipts wait.
    """
    trail = desk.spool.trail
    for contest in desk.contests():
        if trail.publication(contest.id) or not trail.is_closed(contest.id):
            forget(desk, contest.id)
        elif contest.takes_logs:
            packed_once(desk, publication_ahead(desk, results_of(desk, contest)))
            if contest.id not in memory_of(desk).cases:
                open_cases(desk, contest)


def _attempt(desk: Desk, name: str, job: Callable[[], None], contest: Contest | None) -> bool:
    try:
        job()
        desk.spool.set_failing(name, "")
    except Exception as failure:
        cause = f"{type(failure).__name__}: {failure}"
        was_failing = name in desk.spool.failing_jobs()
        traceback = not was_failing and not isinstance(failure, STORAGE_ERRORS)
        log.error("%s fails: %s", name, cause, exc_info=traceback)
        with suppress(*STORAGE_ERRORS), desk.spool.transaction():
            desk.spool.set_failing(name, cause)
            if not was_failing:
                note(desk, contest, "job-failed", None, job=name, cause=cause)
        return False
    return True
