"""Rebuild results from what format 1 kept of them, and store those that were published."""

import logging

from msgspec.structs import replace

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.publishing.sent_mail import remember_reports
from bot.desk.results.challenge import excluded
from bot.desk.results.published import Publication, Sanction, store
from bot.radio.callsign import station_of
from bot.render.wording import tell
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.ledger import STORAGE_ERRORS
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool
from bot.spool.trail import StoredDecision
from bot.upgrades.format_1.ccd import ccd_places_and_scores, old_ccd_results
from bot.upgrades.format_1.challenge import old_challenge_results
from bot.upgrades.format_1.definition import old_definition
from bot.upgrades.format_1.digests import read_digest
from bot.upgrades.format_1.record import (
    KeptResults,
    MailedDetails,
    mails_about,
    missing_detail,
    read_figures,
)
from bot.upgrades.format_1.reports import matches_rankings, read_report

log = logging.getLogger(__name__)


def store_old_publication(desk: Desk, contest: Contest, decision: StoredDecision) -> None:
    """Rebuild and store a publication. If that fails, store its places and scores alone."""
    spool = desk.spool
    kept = read_figures(_figures(spool, decision), decision.mark)
    try:
        remember_reports(spool, decision, _read_reports(spool, decision, kept))
        _read_last_digest(spool, contest, decision, kept.mailed)
        publication = _publication(desk, _as_scored(contest, kept.mailed), decision, kept)
    except STORAGE_ERRORS:
        raise
    except Exception:
        log.exception("%s: only its places and scores could be rebuilt", contest.id)
        names = [row.name for ranking in kept.rankings for row in ranking.rows]
        calls = [name for name in names if len(name) > 3] + [old_log.call for old_log in kept.logs]
        stations = sorted(set(map(station_of, calls)))
        publication = Publication(decision, _places_and_scores(contest, kept), stations, [], True)
    store(spool, publication)
    _record_missing_details(spool, publication)
    spool.set_fact(f"remarks private {contest.id}", "yes")


def _record_missing_details(spool: Spool, publication: Publication) -> None:
    """Copy the missing details to a fact, so that `verify` lists them without loading results."""
    name = f"{publication.results.contest.id}, publication of {publication.published:%Y-%m-%d}"
    sentences = dict.fromkeys(tell(problem, "en") for problem in publication.results.problems)
    lines = "".join(f"{name}: {text}\n" for text in sentences)
    spool.set_fact("not recovered", spool.fact("not recovered") + lines)


def _figures(spool: Spool, decision: StoredDecision) -> str:
    """Return a publication's kept figures. Two `publier` in one mail share the second's."""
    sql = (
        "SELECT figures FROM snapshots WHERE contest = ? AND occasion = 'publication' "
        "AND last_decision >= ? ORDER BY id LIMIT 1"
    )
    if figures := spool.ledger.value(sql, decision.contest, decision.id):
        return str(figures)
    raise LookupError(f"the figures of decision {decision.id} are missing")


def _as_scored(contest: Contest, mailed: MailedDetails) -> Contest:
    """Return the contest with the multiplier that its logs' points show, as it may be edited."""
    for old_log in mailed.logs:
        if old_log.km and old_log.squares != 1:
            is_plain = old_log.figures.points == old_log.km
            return replace(contest, multiplier="none" if is_plain else "squares")
    return contest


def _publication(
    desk: Desk, contest: Contest, decision: StoredDecision, kept: KeptResults
) -> Publication:
    stations: set[str] = set()
    sanctions: list[Sanction] = []
    for period in _periods_of(desk, contest):
        files = files_of(desk.spool, period, decision.mark)
        stations.update(sent.station for sent in files.entries())
        sanctions += [
            Sanction(stored.station, stored.line, stored.reason)
            for stored in files.effects.sanctions
        ]
    results = old_results(desk, contest, kept)
    return Publication(decision, results, sorted(stations), sanctions, rebuilt=True)


def _read_reports(spool: Spool, decision: StoredDecision, kept: KeptResults) -> dict[str, int]:
    """Add to `kept` what each station's last report said, and return those mails' numbers."""
    numbers: dict[str, int] = {}
    for mail in reversed(_before_next_publication(spool, decision)):
        is_current = matches_rankings(mail.subject, kept.rankings)
        report = read_report(spool, mail) if is_current else None
        if report and mail.id and report.station not in numbers:
            numbers[report.station] = mail.id
            kept.mailed.logs += report.logs
            kept.mailed.reports.append(report)
    return numbers


def _before_next_publication(spool: Spool, decision: StoredDecision) -> list[Outgoing]:
    """Return the reports sent up to the next publication. An unchanged one was not sent again."""
    reports = mails_about(spool, decision.contest, "report")
    later = [
        stored.taken
        for stored in spool.trail.of(decision.contest)
        if stored.kind == "publish" and stored.taken > decision.taken
    ]
    end = min(later, default=None)
    return [mail for mail in reports if not mail.is_reply and (not end or mail.queued < end)]


def _read_last_digest(
    spool: Spool, contest: Contest, decision: StoredDecision, mailed: MailedDetails
) -> None:
    """Add what only the last digest said: the departments, and the stations with no address."""
    digests = mails_about(spool, contest.id, "digest")
    earlier = [mail for mail in digests if mail.queued <= decision.taken]
    digest = read_digest(spool, contest, earlier[-1]) if earlier else None
    if not digest:
        return
    since = range(digest.mark.last_submission + 1, decision.last_submission + 1)
    resent = {sent.station for sent in spool.submissions.of(contest.id) if sent.id in since}
    ruled = {
        stored.station
        for stored in spool.trail.of(contest.id)
        if digest.mark.last_decision < stored.id < decision.id
    }
    mailed.logs += [old for old in digest.mailed.logs if old.figures.key[0] not in resent]
    mailed.reports += digest.mailed.reports
    for call, department in digest.mailed.departments.items():
        if station_of(call) not in resent | ruled:
            mailed.departments[call] = department


def old_results(desk: Desk, contest: Contest, kept: KeptResults) -> Results:
    if contest.takes_logs:
        return old_ccd_results(desk, contest, kept)
    quarters = []
    for quarter in _periods_of(desk, contest):
        files = files_of(desk.spool, quarter, kept.mark)
        left_out = excluded(desk, quarter, kept.mark) | files.effects.excluded
        left_out |= {logs.station for logs, _ in files.effects.unranked}
        mailed = kept.mailed if quarter == contest else _mailed_for_quarter(desk, quarter)
        quarters.append((files, mailed, left_out))
    return old_challenge_results(contest, kept, quarters)


def _places_and_scores(contest: Contest, kept: KeptResults) -> Results:
    """Return only the kept places and scores. This reads no file or mail, and applies no rule."""
    if contest.takes_logs:
        results = ccd_places_and_scores(contest, kept)
    else:
        results = old_challenge_results(contest, kept, [])
    return replace(results, problems=[missing_detail("rebuilt-bare")])


def _periods_of(desk: Desk, contest: Contest) -> list[Contest]:
    """Return the contests that files were sent to: a year's quarters, or the contest itself."""
    if contest.takes_files:
        return [contest]
    quarters = (old_definition(desk, f"{contest.id}-t{number}") for number in (1, 2, 3, 4))
    return list(filter(None, quarters))


def _mailed_for_quarter(desk: Desk, quarter: Contest) -> MailedDetails:
    mailed = MailedDetails()
    for mail in reversed(mails_about(desk.spool, quarter.id, "report")):
        if report := read_report(desk.spool, mail):
            mailed.reports.append(report)
    for mail in reversed(mails_about(desk.spool, quarter.id, "digest")):
        if digest := read_digest(desk.spool, quarter, mail):
            mailed.reports += digest.mailed.reports
    return mailed
