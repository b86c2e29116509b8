"""The one list of a contest's cases, for the mails, the answers and the command line alike."""

from functools import cache

from msgspec.structs import replace

from bot.desk.cases.case import Case
from bot.desk.cases.decision_cases import decision_cases, publication_cases
from bot.desk.cases.entrant_cases import answer_cases, appeal_cases
from bot.desk.cases.file_cases import file_cases, set_aside_cases
from bot.desk.cases.forgery import forgery_cases
from bot.desk.cases.log_cases import log_cases
from bot.desk.cases.quarters import early_report_cases, undecided_quarter
from bot.desk.cases.register import give_numbers, hash_of, register_of, update_register
from bot.desk.cases.state import ContestState
from bot.desk.decisions.kinds import KINDS
from bot.desk.decisions.kinds.qsos import OnQso
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.results.compute import results_of
from bot.desk.results.memory import memory_of
from bot.desk.results.shown import is_sealed
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision


def open_cases(desk: Desk, contest: Contest, results: Results | None = None) -> list[Case]:
    """Return the cases that await an answer. Pass the current `results` if they are at hand."""
    settled_state = _state_hash(desk, contest)
    if settled_state and settled_state == register_of(desk.spool, contest).settled_state:
        return []
    cases = [case for case in all_cases(desk, contest, results) if case.is_open]
    if settled_state and not cases:
        update_register(desk.spool, contest, settled_state=settled_state)
    return cases


def all_cases(desk: Desk, contest: Contest, results: Results | None = None) -> list[Case]:
    """Return the open cases and the closed ones, to which the correcteur may still say `oui`."""
    results = None if is_sealed(desk, contest) else results or results_of(desk, contest)
    state = ContestState(desk, files_of(desk.spool, contest, results=results), results)
    cases = [*appeal_cases(state), *answer_cases(state), *set_aside_cases(state)]
    cases += [*decision_cases(state), *early_report_cases(state), *_remembered_cases(state)]
    if results:
        cases += _quarter_cases(desk, contest)
        cases += publication_cases(state, results)
    give_numbers(desk.spool, contest, cases)
    for case in cases:
        case.is_open = (case.number, hash_of(case.evidence)) not in state.files.effects.closed_cases
    _close_published(state, cases)
    return cases


def _remembered_cases(state: ContestState) -> list[Case]:
    """Return the cases on files and logs, which are worked out once for the same results."""
    if not (results := state.results):
        return list(file_cases(state))
    memory = memory_of(state.desk).cases
    known_results, cases = memory.get(state.contest.id, (None, []))
    if known_results is not results:
        cases = [*file_cases(state), *forgery_cases(state, results)]
        cases += log_cases(results, state.files)
        for case in cases:
            is_copy = case.kind == "spare-copy"  # only a new cross-check can weigh its order
            case.weigh = cache(state.weigher(*case.orders) if is_copy else case.weigh)
        memory[state.contest.id] = results, cases
    return [replace(case) for case in cases]


def _quarter_cases(desk: Desk, year: Contest) -> list[Case]:
    """Return a case for each quarter that a Challenge year waits for."""
    cases: list[Case] = []
    for quarter in desk.calendar.quarters_or_itself(year):
        if quarter != year and quarter in desk.contests():
            still_open = open_cases(desk, quarter)
            undecided = [case for case in still_open if not case.predates_publication]
            cases += undecided_quarter(desk, quarter, undecided)
    return cases


def awaits_publication(desk: Desk, contest: Contest) -> bool:
    """Say whether a contest is closed and unpublished, and has received something to publish."""
    spool, periods = desk.spool, desk.calendar.quarters_or_itself(contest)
    is_unpublished = spool.trail.is_closed(contest.id) and not _last_publication(spool, contest)
    return is_unpublished and any(spool.submissions.of(period.id) for period in periods)


def _last_publication(spool: Spool, contest: Contest) -> StoredDecision | None:
    """Return a contest's last publication, or its year's for a quarter that has had none."""
    trail = spool.trail
    year = trail.publication(contest.year_id) if contest.quarter else None
    return trail.publication(contest.id) or year


def _close_published(state: ContestState, cases: list[Case]) -> None:
    """Close the cases that the correcteur left as they were by publishing.

    A later file or decision for one of a case's stations reopens it. A publication made before
    cases had numbers closes all but the objections, since the correcteur could not say `non`.
    """
    spool, files = state.desk.spool, state.files
    if not (publication := _last_publication(spool, files.contest)):
        return
    calls = {sent.station for sent in files.submissions if sent.id > publication.last_submission}
    calls |= {
        stored.station
        for stored in spool.trail.in_force(files.contest.id)
        if stored.id > publication.id and not issubclass(KINDS[stored.kind], OnQso)
    }
    with_news = set(filter(None, map(files.entry_list.find, calls)))
    predates_numbers = publication.id <= register_of(spool, files.contest).last_decision
    for case in cases:
        if case.kind == "unpublished-changes":
            continue
        entries = map(files.entry_list.find, case.stations)
        awaits_answer = case.outlives_publication and (not predates_numbers or case.orders_if_no)
        case.predates_publication = bool(case.stations) and with_news.isdisjoint(entries)
        if case.predates_publication and not awaits_answer:
            case.is_open = False


def _state_hash(desk: Desk, contest: Contest) -> str:
    """Return a hash of all that the cases of a published contest of logs depend on, or else "".

    It spares `status` and the weekly reminder a cross-check of every contest of past years.
    """
    spool = desk.spool
    publication = spool.trail.publication(contest.id)
    if contest.is_challenge or not publication or is_sealed(desk, contest):
        return ""
    return hash_of(
        contest,
        spool.submissions.contests().get(contest.id),
        spool.trail.of(contest.id)[-1].id,
        [event.id for event in spool.events.of(contest.id)],
        [mail.id for mail in spool.mails.in_state("set-aside")],
    )
