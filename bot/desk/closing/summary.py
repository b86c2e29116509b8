"""Calling for the correcteur's attention: the daily summary, and alerts for failing mailboxes."""

from collections import defaultdict
from datetime import datetime, time, timedelta

from msgspec import Struct

from bot.desk.desk import Desk
from bot.desk.versions.contest_files import ContestFiles
from bot.render.letter import write_letter
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.spool.events import Event

ALERT_AFTER = timedelta(hours=1)


class Section(Struct):
    contest: Contest | None
    events: list[Event]
    address: str = ""
    tag: str = ""


def send_summaries(desk: Desk) -> None:
    """All that was noted before the latest summary hour, so at most one mail a day each."""
    now = desk.now().astimezone(PARIS)
    cut_off = datetime.combine(now.date(), time(desk.config.summary_hour), PARIS)
    cut_off -= timedelta(days=cut_off > now)
    if not desk.spool.events.untold(cut_off):
        return
    with desk.spool.transaction():
        events = desk.spool.events.untold(cut_off)
        by_contest = defaultdict(list)
        for event in events:
            by_contest[event.contest].append(event)
        by_correcteur = defaultdict(list)
        for contest_id, own in by_contest.items():
            section = _section(desk, desk.calendar.find(contest_id), own)
            if section.events:
                by_correcteur[desk.config.correcteur(section.contest)].append(section)
        for correcteur, sections in by_correcteur.items():
            letter = write_letter("summary", sections=sections, day=cut_off.date())
            if len(sections) == 1 and sections[0].contest:
                desk.tell_correcteur(letter, sections[0].contest)
            else:
                desk.send(letter, correcteur, "notice", None)
        desk.spool.events.mark_told(events)


def _section(desk: Desk, contest: Contest | None, events: list[Event]) -> Section:
    if not contest:
        return Section(None, events)
    events = [one for one in events if one.kind != "remark"]  # these wait for the digest
    undecided = {one.receipt for one in ContestFiles(desk, contest).in_state("held", "late")}
    events = [
        one for one in events if one.mail in undecided or not one.kind.startswith(("held", "late"))
    ]
    return Section(contest, events, desk.config.reply_address(contest), desk.tag(contest))


def send_alerts(desk: Desk) -> None:
    """Once per outage. Mailboxes that fail together make one mail."""
    config, folders = desk.config, desk.spool.folders
    by_correcteur = defaultdict(list)
    for source in config.sources:
        folder = folders.get(source.name)
        if (
            folder.failing_since
            and not folder.alerted
            and desk.now() - folder.failing_since >= ALERT_AFTER
        ):
            served = [one for one in desk.contests() if source in config.sources_of(one)]
            for correcteur in set(map(config.correcteur, served)) or {config.correcteur(None)}:
                by_correcteur[correcteur].append(folder)
    if not by_correcteur:
        return
    with desk.spool.transaction():
        for correcteur, failing in by_correcteur.items():
            desk.send(write_letter("alert", folders=failing), correcteur, "notice", None)
            for folder in failing:
                folders.mark_alerted(folder.name)
