"""What a draft counted, inferred and left out, for the terminal and the mail alike."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from msgspec import Struct

from bot.formats.logbook import Contact
from bot.formats.problem import Phrase
from bot.radio.minutes import from_minute
from bot.rules.challenge.draft.report import BandCount, Draft
from bot.rules.challenge.draft.selection import CONTEST_REASONS
from bot.rules.contests.contest import Contest

_NEAR = timedelta(days=5)
_MOST_LISTED = 10
_MOST_CALLS = 20
# These may be true of a whole logbook, so their QSOs are only counted.
_UNLISTED = ("below-144", "other-quarter", "everyday-id", "sent-serial")


class Note(Struct):
    text: Phrase
    details: list[Phrase] = []


def draft_sections(draft: Draft) -> list[tuple[Phrase, list[Note]]]:
    """Return the title and the notes of each section that has any."""
    sections = {
        "counted": [note for band in draft.bands for note in _counted(band)],
        "inferred": list(_inferred(draft)),
        "missing": [note for band in draft.bands for note in _missing(band)],
        "left-out": list(_left_out(draft)),
    }
    return [(Phrase(f"draft-{name}"), notes) for name, notes in sections.items() if notes]


def deadline_note(quarter: Contest, deadline: datetime, now: datetime) -> Phrase:
    """Return the sentence on a station's deadline, which the correcteur may have extended."""
    code = "draft-deadline"
    if now >= deadline:
        code += "-past"
    elif now >= deadline - _NEAR:
        code += "-near"
    elif now < quarter.end:
        code += "-running"
    return Phrase(code, {"deadline": deadline})


def why_empty(draft: Draft) -> list[Phrase]:
    """Return the sentences that say which rule left a draft with no QSO, and what to do."""
    reason = draft.main_reason
    contacts = draft.left_out[reason]
    why = Phrase(f"draft-left-{reason}", {"count": len(contacts)})
    sentences = [Phrase("draft-empty", {"contest": draft.quarter.name, "why": why})]
    if reason in CONTEST_REASONS:
        sentences.append(Phrase("draft-empty-contest"))
    elif reason == "other-quarter":
        days = [from_minute(day).date() for day in {contact.day or 0 for contact in contacts}]
        sentences.append(Phrase("draft-empty-period", {"first": min(days), "last": max(days)}))
    return sentences


def _note(code: str, /, **values: object) -> Note:
    return Note(Phrase(f"draft-{code}", values))


def _counted(count: BandCount) -> Iterator[Note]:
    line = count.line
    note = _note("band", band=line.band, qsos=count.qsos, stations=sum(line.months))
    for name, places in (("departments", count.departments), ("squares", count.squares)):
        if places:
            note.details.append(Phrase(f"draft-{name}", {"places": places}))
    yield note
    if line.departments < len(count.departments) or line.squares < len(count.squares):
        yield _note("capped", band=line.band, stations=sum(line.months))


def _inferred(draft: Draft) -> Iterator[Note]:
    report = draft.report
    if draft.logged_call:
        yield _note("logged-call", logged=draft.logged_call, call=report.call)
    if draft.home_locator:
        yield _note("own-department", department=report.department, locator=draft.home_locator)
    if draft.home_departments:
        yield _note("own-departments", department=report.department, all=draft.home_departments)
    for count in draft.bands:
        places = [f"{name} ({qso.call}, {qso.locator})" for name, qso in count.inferred.items()]
        if places:
            yield _note("departments-inferred", band=count.line.band, places=places)
    for caveat, contacts in draft.caveats.items():
        names = sorted({contact.contest_id for contact in contacts})[:_MOST_LISTED]
        text = Phrase(f"draft-kept-{caveat}", {"count": len(contacts), "names": names})
        yield Note(text, _listed(draft, contacts, caveat))


def _missing(count: BandCount) -> Iterator[Note]:
    for code, calls in (("no-department", count.no_department), ("no-square", count.no_square)):
        if calls:
            listed = calls[:_MOST_CALLS] + (["…"] if calls[_MOST_CALLS:] else [])
            yield _note(code, band=count.line.band, count=len(calls), calls=listed)


def _left_out(draft: Draft) -> Iterator[Note]:
    for reason, contacts in draft.left_out.items():
        text = Phrase(f"draft-left-{reason}", {"count": len(contacts)})
        yield Note(text, _listed(draft, contacts, reason))


def _listed(draft: Draft, contacts: Sequence[Contact], reason: str) -> list[Phrase]:
    if reason in _UNLISTED:
        return []
    listed = []
    for contact in contacts[:_MOST_LISTED]:
        facts: list[object] = [contact.call] if contact.call else []
        if contact.minute is not None:
            facts.append(f"{from_minute(contact.minute):%Y-%m-%d %H:%M} UTC")
        if reason == "unreadable":
            facts.append(Phrase(f"draft-bad-{_fault(contact)}"))
        elif reason == "other-call":
            facts.append(Phrase("draft-made-as", {"call": contact.my_call}))
        elif reason == "contest-id":
            facts.append(contact.contest_id)
        elif reason == "contest-hours":
            facts.append(draft.selection.hours.contest_during(contact))
        elif reason == "grid-line":
            facts.append(contact.locator[:4])
        elif reason == "too-far":
            km = round(draft.selection.impossible_km(contact), -2)
            facts.append(Phrase("draft-distance", {"km": km, "band": contact.band}))
        values = {"file": contact.file, "line": contact.line, "facts": facts}
        listed.append(Phrase("draft-record", values))
    if len(contacts) > _MOST_LISTED:
        listed.append(Phrase("draft-more", {"count": len(contacts) - _MOST_LISTED}))
    return listed


def _fault(contact: Contact) -> str:
    if contact.is_damaged:
        return "record"
    if not contact.station:
        return "call"
    if contact.minute is None:
        return "date" if contact.day is None else "time"
    return "band"
