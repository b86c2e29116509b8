"""Carry out a purge: rewrite the ledger in one transaction, then erase the old bytes on disk."""

from collections.abc import Callable

from msgspec.structs import replace

from bot.desk.decisions.kinds.qsos import OnQso
from bot.desk.decisions.kinds.remarks import SetNote
from bot.desk.decisions.kinds.stations import SetAddress
from bot.desk.decisions.stored import decision_of, details_of
from bot.desk.desk import Desk
from bot.desk.publishing.site import update_site
from bot.desk.results.compute import results_of
from bot.desk.results.published import load, store
from bot.desk.results.shown import forget_shown
from bot.desk.upkeep.purge.by_age import last_decision
from bot.desk.upkeep.purge.files import erase_files
from bot.desk.upkeep.purge.impersonal import make_publication_plain, plain_line
from bot.desk.upkeep.purge.plan import Plan
from bot.render.privacy import HIDDEN
from bot.render.soapbox import public_note
from bot.rules.scores.adjudicate import OTHER_SENDER
from bot.spool.trail import StoredDecision

PURGE_JOB = "the purge"
_UNFINISHED = "it has not finished; if it was interrupted, run it again with --yes"


def purge(desk: Desk, make_plan: Callable[[], Plan]) -> Plan:
    """Erase what the plan lists. What follows the commit needs no plan: any purge can finish it."""
    spool = desk.spool
    with spool.mails.sole_use():
        with spool.erasure.transaction():
            plan = make_plan()
            if plan.obstacles:
                return plan
            _erase(desk, plan)
            spool.set_failing(PURGE_JOB, _UNFINISHED)
        spool.mails.delete_unrecorded()
        spool.erasure.compact()
        spool.set_failing(PURGE_JOB, "")
    if plan.station:
        update_site(desk)
    return plan


def _erase(desk: Desk, plan: Plan) -> None:
    erasure = desk.spool.erasure
    for contest in plan.contests:
        _remember_strangers(desk, contest)
    erase_files(desk, plan)
    notes = set()
    for contest in plan.contests:
        notes |= _rewrite_publications(desk, plan, contest)
        _erase_facts(desk, plan, contest)
    for stored in desk.spool.trail.all():
        if (plain := _plain_decision(stored, plan, notes)) != stored:
            erasure.rewrite_decision(plain)
    for number in plan.mails:
        erasure.erase_mail(number)
    for mail in plan.sent:
        erasure.erase_sent(mail)
    for number in plan.events:
        erasure.erase_event(number)
    erasure.rewrite_quotations(plan.traces.hide)


def _remember_strangers(desk: Desk, contest_id: str) -> None:
    """Note the logs that only their sender's address keeps out of another station's entry."""
    if contest := desk.calendar.find(contest_id):
        strangers = {
            scored.log.station
            for scored in results_of(desk, contest).logs
            if any(correction.code == OTHER_SENDER for correction in scored.corrections)
        }
        desk.spool.set_fact(f"strangers {contest_id}", " ".join(sorted(strangers)))


def _rewrite_publications(desk: Desk, plan: Plan, contest: str) -> set[str]:
    """Store a contest's publications again without personal data, and return their notes."""
    spool, notes = desk.spool, set()
    for stored in spool.trail.of(contest):
        if spool.publications.definition(stored.id):
            publication = load(spool, stored)
            make_publication_plain(publication, plan)
            spool.erasure.erase_publication(stored.id)
            store(spool, publication)
            notes.add(publication.results.note)
    return notes


def _erase_facts(desk: Desk, plan: Plan, contest: str) -> None:
    erase = desk.spool.erasure.erase_facts
    forget_shown(desk, contest)  # it quotes remarks
    for station in plan.stations or {"*"}:
        if plan.covers(contest, station):
            erase(f"report {contest} {station}")  # made from the address
    if plan.station:
        erase(f"site {contest}")
    else:
        desk.spool.set_fact(f"purged {contest}", last_decision(desk, contest))


def _plain_decision(stored: StoredDecision, plan: Plan, notes: set[str]) -> StoredDecision:
    """Return a decision without personal data. Only an address or an unpublished note is undone."""
    decision = decision_of(stored)
    is_covered = stored.id in plan.decisions if plan.station else stored.contest in plan.contests
    if isinstance(decision, SetNote):
        reason = public_note(stored.reason) if stored.contest in plan.contests else stored.reason
        if is_covered and reason not in notes:
            reason = ""
    else:
        reason = HIDDEN if is_covered and stored.reason else plan.traces.hide(stored.reason)
    stored = replace(stored, reason=reason)
    if not is_covered:
        return stored
    if isinstance(decision, SetAddress):
        details = details_of(replace(decision, address=""))
        stored = replace(stored, details=details, line=f"adresse {stored.station} {HIDDEN}")
    elif isinstance(decision, OnQso):  # it finds its line by the text
        details = details_of(replace(decision, text=plain_line(decision.text)))
        stored = replace(stored, details=details)
    return stored if plan.station else replace(stored, author=HIDDEN)
