"""The correcteur's summary: the day's news, and once a week a reminder of what still waits."""

import logging
from collections import defaultdict
from datetime import datetime, time, timedelta

from msgspec import Struct

from bot.desk.cases.case import Button, Case, Notice, ReplyTo
from bot.desk.cases.listing import awaits_publication, open_cases
from bot.desk.cases.register import register_of, update_register
from bot.desk.desk import Desk
from bot.desk.outgoing import send, tell_correcteur
from bot.render.letter import Letter, write_letter
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import PARIS
from bot.spool.events import Event

log = logging.getLogger(__name__)

# Events of these kinds are not shown: they only say that the list of cases is worth sending.
ANNOUNCE_CASES = ("held-", "late", "lapsed", "extension-used", "early-report")
_REMINDER_AFTER = timedelta(days=7)


class SummarySection(Struct):
    contest: Contest | None
    reply_to: ReplyTo
    notices: list[Notice] = []
    cases: list[Case] = []
    is_unpublished: bool = False
    is_reminder: bool = False  # nothing has happened since the last summary
    may_ask_for_time: bool = False


def send_summaries(desk: Desk) -> None:
    """Send each correcteur what was noted before the latest summary hour, in one mail a day."""
    now = desk.now().astimezone(PARIS)
    cut_off = datetime.combine(now.date(), time(desk.config.summary_hour), PARIS)
    if cut_off > now:
        cut_off -= timedelta(days=1)
    events = desk.spool.events.untold(cut_off)
    due = {contest.id for contest in desk.contests() if _is_reminder_due(desk, contest, cut_off)}
    by_contest: dict[str, list[Event]] = defaultdict(list)
    for event in events:
        by_contest[event.contest].append(event)
    sections = [
        _section(desk, desk.calendar.find(name), by_contest[name], is_due=name in due)
        for name in [*by_contest, *sorted(due - by_contest.keys())]
    ]
    by_correcteur = defaultdict(list)
    for section in sections:
        if section.notices or section.cases or section.is_unpublished:
            by_correcteur[desk.config.correcteur(section.contest)].append(section)
    # Written before the transaction, so that receipts do not wait while stakes are worked out.
    letters = {address: _letter(told, cut_off) for address, told in by_correcteur.items()}
    if not sections:
        return
    with desk.spool.transaction():
        for correcteur, (first, *others) in by_correcteur.items():
            if first.contest and not others:
                tell_correcteur(desk, letters[correcteur], first.contest)
            else:
                send(desk, letters[correcteur], correcteur, "notice", None)
        for section in sections:
            if section.contest and (section.cases or section.contest.id in due):
                update_register(desk.spool, section.contest, last_listed=cut_off)
        desk.spool.events.mark_told(events)


def _is_reminder_due(desk: Desk, contest: Contest, cut_off: datetime) -> bool:
    if contest.deadline > cut_off:
        return False
    listed = register_of(desk.spool, contest).last_listed or contest.deadline
    return listed.astimezone(PARIS).date() + _REMINDER_AFTER <= cut_off.date()


def _letter(sections: list[SummarySection], cut_off: datetime) -> Letter:
    cases = sum(len(section.cases) for section in sections)
    news = sum(len(section.notices) for section in sections)
    if news or (cases and not all(section.is_reminder for section in sections)):
        counts = {"summary-cases": cases, "summary-news": news}
        things = [say(code, count=count) for code, count in counts.items() if count]
        headline = say("summary-headline", things=things, day=cut_off.date())
    else:
        code = "reminder-headline" if cases else "reminder-headline-publish"
        headline = say(code, count=cases, day=cut_off.date())
    return write_letter("summary", sections=sections, headline=headline)


def _section(
    desk: Desk, contest: Contest | None, events: list[Event], *, is_due: bool
) -> SummarySection:
    if not contest:
        notices = [Notice(event.text, tone="info") for event in events]
        return SummarySection(None, ReplyTo(), notices)
    events = [event for event in events if event.kind != "remark"]  # these wait for the digest
    section = SummarySection(contest, ReplyTo.of(desk, contest), is_reminder=not events)
    section.may_ask_for_time = any(event.kind in ("no-log", "message") for event in events)
    if events or is_due:
        try:
            section.cases = open_cases(desk, contest)
        except Exception as failure:  # the summary is how the correcteur hears of any failure
            log.exception("the cases of %s cannot be listed", contest.id)
            cause = f"{type(failure).__name__}: {failure}"
            section.notices.append(Notice(say("cases-failed", cause=cause), tone="bad"))
        is_listed = is_due or bool(section.cases)
        section.is_unpublished = is_listed and awaits_publication(desk, contest)
    in_cases = {number for case in section.cases for number in case.events}
    for event in events:
        if event.kind == "after-closing":
            section.notices.append(Notice(event.text, buttons=[Button("Bilan à jour", "bilan")]))
        elif not event.kind.startswith(ANNOUNCE_CASES) and event.id not in in_cases:
            section.notices.append(Notice(event.text, tone="info"))
    return section
