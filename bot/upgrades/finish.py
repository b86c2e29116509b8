"""The part of an upgrade that needs the rules and the configuration.

Each contest is one transaction, so a crash only leaves the others for the next start.
"""

import logging
from collections.abc import Callable
from functools import partial

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.files.copies import record_copies
from bot.desk.outgoing import note
from bot.desk.publishing.outcomes import outcomes
from bot.desk.results.published import load, store
from bot.desk.results.soapbox import hide_header_details
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.ledger import STORAGE_ERRORS
from bot.spool.publications import DamagedPublication
from bot.upgrades.format_1.definition import old_definition
from bot.upgrades.format_1.rebuild import store_old_publication
from bot.upgrades.format_1.shown import record_old_shown

log = logging.getLogger(__name__)


def finish_upgrade(desk: Desk) -> None:
    """Run the steps that a migration left. One that fails is retried at each start."""
    spool = desk.spool
    if not spool.fact("upgrade due"):
        return
    steps = _steps_from_format_1(desk)
    if spool.fact("upgrade due") != "yes":  # the other contests are of a later format
        steps = {name: step for name, step in steps.items() if name in spool.failing_jobs()}
    for contest_id in spool.trail.ever_published():
        name = f"the upgrade of {contest_id}'s"
        steps[f"{name} rigs and antennas"] = partial(_hide_published_names, desk, contest_id)
        steps[f"{name} sanctions"] = partial(_record_sanctions_told, desk, contest_id)
    done = [_run_once(desk, name, step) for name, step in steps.items()]
    if all(done):  # until then, a page's stamp may hold the only definition of its contest
        spool.erasure.erase_facts("site*")  # so that this release writes every page again
    spool.set_fact("upgrade due", "" if all(done) else "in part")


def _steps_from_format_1(desk: Desk) -> dict[str, Callable[[], None]]:
    """Return the steps by their names, which the spool stores."""
    spool = desk.spool
    steps: dict[str, Callable[[], None]] = {
        f"the upgrade of {contest_id}'s results": partial(_store_publications, desk, contest_id)
        for contest_id in spool.trail.ever_published()
    }
    closed = [snapshot.contest for snapshot in spool.trail.snapshots()]
    begun = dict.fromkeys([*spool.submissions.contests(), *closed])
    for contest in filter(None, map(desk.calendar.find, begun)):
        steps[f"the upgrade of {contest.id}'s digest"] = partial(record_old_shown, desk, contest)
        steps[f"the upgrade of {contest.id}'s files"] = partial(_read_files_again, desk, contest)
    return steps


def _run_once(desk: Desk, name: str, step: Callable[[], None]) -> bool:
    """Run a step unless it is done already, and return whether it is done now."""
    spool = desk.spool
    try:
        with spool.transaction():
            if not spool.fact(name):  # another process may have done it meanwhile
                step()
                spool.set_fact(name, "done")
                spool.set_failing(name, "")
    except Exception as failure:
        if isinstance(failure, STORAGE_ERRORS) and not isinstance(failure, DamagedPublication):
            raise
        cause = f"{type(failure).__name__}: {failure}"
        log.error("%s fails: %s", name, cause)
        with spool.transaction():
            if name not in spool.failing_jobs():
                note(desk, None, "job-failed", None, job=name, cause=cause)
            spool.set_failing(name, cause)
        return False
    return True


def _store_publications(desk: Desk, contest_id: str) -> None:
    """Store all of a contest's publications, since undoing a later one revives an earlier one."""
    contest = old_definition(desk, contest_id)
    if not contest:
        raise LookupError("the contest is no longer defined; put it back in the contests file")
    for stored in desk.spool.trail.of(contest_id):
        if stored.kind == "publish" and not desk.spool.publications.definition(stored.id):
            store_old_publication(desk, contest, stored)


def _record_sanctions_told(desk: Desk, contest_id: str) -> None:
    """Add the last publication's sanctions to its reports' fingerprints, so that none is resent."""
    spool = desk.spool
    last = [stored for stored in spool.trail.of(contest_id) if stored.kind == "publish"][-1]
    for station, outcome in outcomes(load(spool, last)).items():
        if told := spool.fact(fact := f"report {contest_id} {station}"):
            spool.set_fact(fact, told.split()[0] + outcome.sanctions_fingerprint())


def _read_files_again(desk: Desk, contest: Contest) -> None:
    """Record an unpublished contest's repeated logs, and report files that now read otherwise."""
    spool = desk.spool
    if spool.trail.publication(contest.id):
        return
    files = files_of(spool, contest)
    for sent in files.submissions:
        if sent.kind == "log" and (found := files.log_of(sent)):
            record_copies(spool, contest, sent, found)
    for sent in files.entries():
        content, problems = files.read(sent)
        if not content or any(problem.code == "kept-as-filed" for problem in problems):
            kind = "read-otherwise" if content else "now-unreadable"
            note(desk, contest, kind, sent.receipt, name=sent.label)


def _hide_published_names(desk: Desk, contest_id: str) -> None:
    """Store again, without the name, a publication whose rig or antenna gives a header's name."""
    spool = desk.spool
    for stored in spool.trail.of(contest_id):
        if spool.publications.definition(stored.id):
            publication = load(spool, stored)
            results, before = publication.results, _descriptions(publication.results)
            hide_header_details(results, files_of(spool, results.contest, stored.mark).data_of)
            if _descriptions(results) != before:
                with spool.erasure.transaction():
                    spool.erasure.erase_publication(stored.id)
                    store(spool, publication)


def _descriptions(results: Results) -> list[tuple[str, ...]]:
    logs = (scored.log for scored in results.logs)
    return [(log.transmitter, log.receiver, log.antenna, log.antenna_height) for log in logs]
