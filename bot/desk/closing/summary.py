"""The correcteur's daily summary."""

from collections import defaultdict
from datetime import datetime, time, timedelta

from msgspec import Struct

from bot.desk.closing.appeal_cases import open_appeals
from bot.desk.closing.cases import Button, Case, ReplyTo
from bot.desk.closing.file_cases import held_buttons, late_buttons
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.outgoing import send, tell_correcteur
from bot.desk.results.appeals import appeals, open_events
from bot.desk.results.compute import results_of
from bot.render.letter import write_letter
from bot.rules.contest import Contest
from bot.rules.deadline import PARIS
from bot.spool.events import Event


class Section(Struct):
    contest: Contest | None
    reply_to: ReplyTo
    cases: list[Case] = []
    may_ask_for_time: bool = False


def send_summaries(desk: Desk) -> None:
    """All that was noted before the latest summary hour, so at most one mail a day each."""
    now = desk.now().astimezone(PARIS)
    cut_off = datetime.combine(now.date(), time(desk.config.summary_hour), PARIS)
    if cut_off > now:
        cut_off -= timedelta(days=1)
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
            if section.cases:
                by_correcteur[desk.config.correcteur(section.contest)].append(section)
        for correcteur, sections in by_correcteur.items():
            count = sum(len(section.cases) for section in sections)
            letter = write_letter("summary", sections=sections, count=count, day=cut_off.date())
            if len(sections) == 1 and sections[0].contest:
                tell_correcteur(desk, letter, sections[0].contest)
            else:
                send(desk, letter, correcteur, "notice", None)
        desk.spool.events.mark_told(events)


def _section(desk: Desk, contest: Contest | None, events: list[Event]) -> Section:
    if not contest:
        return Section(None, ReplyTo(), [Case(event.text, tone="info") for event in events])
    section = Section(contest, ReplyTo.of(desk, contest))
    section.may_ask_for_time = any(event.kind in ("no-log", "message") for event in events)
    files = files_of(desk.spool, contest)
    undecided = {sent.receipt for sent in files.in_state("held", "late")}
    if any(event.kind == "appeal" for event in events):
        results = results_of(desk, contest)
        contested = appeals(desk.spool, files, results)
        section.cases += open_appeals(contested, results)
        events = [event for event in events if event not in open_events(contested)]
    for event in events:
        if event.kind.startswith(("held", "late")):
            buttons = late_buttons if event.kind == "late" else held_buttons
            if event.mail in undecided:
                section.cases.append(Case(event.text, buttons=buttons(event.mail)))
        elif event.kind == "extension-used":
            call = next(sent.station for sent in files.submissions if sent.receipt == event.mail)
            button = Button(
                "Clore le délai", f"clore le délai de {call} : tous ses logs sont reçus"
            )
            section.cases.append(Case(event.text, buttons=[button]))
        elif event.kind in ("after-closing", "year-stale", "lapsed"):
            section.cases.append(Case(event.text, buttons=[Button("Bilan à jour", "bilan")]))
        elif event.kind != "remark":  # these wait for the digest
            section.cases.append(Case(event.text, tone="info"))
    return section
