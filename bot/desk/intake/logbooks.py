"""Find a mail's ADIF logbooks, and draft from them the report that its sender asks for."""

import re
from datetime import timedelta

from msgspec import Struct
from msgspec.structs import replace

from bot.desk.desk import Desk
from bot.desk.files.examine import Examined
from bot.desk.incoming import Incoming
from bot.formats.adif.reader import is_logbook, read_logbook
from bot.formats.filenames import stations_in
from bot.formats.logbook import Contact
from bot.formats.problem import Problem
from bot.formats.reading import Reading
from bot.formats.text import fold
from bot.mail.reading.contents import unpack
from bot.radio.department import parse_department
from bot.rules.challenge.draft.report import Draft, draft_report
from bot.rules.contests.contest import Contest

_QUARTER = re.compile(
    r"(?<![A-Z0-9])(?:([1-4]) ?(?:ER|EME|E)? ?(?:T|TRIM|TRIMESTRE)(?![A-Z])"
    r"|(?:T|Q|TRIMESTRE |QUARTER )([1-4])(?![A-Z0-9]))"
)
_YEAR = re.compile(r"(?<![0-9])20[0-9]{2}(?![0-9])")
_DEPARTMENT = re.compile(r"\b(?:DEPARTE?MENT|DEPT?|DPT)\W{0,3}([0-9]{1,3}|2[AB])\b")
# How long after a quarter's deadline a logbook is still more likely for it than for the next.
_LATE = timedelta(days=15)


class Logbook(Struct):
    name: str
    contacts: list[Contact]
    problems: list[Problem]

    def refusal(self) -> Examined:
        return Examined(Reading(file=self.name, kind="foreign"), b"", [], self.problems)


def find_logbooks(
    desk: Desk, incoming: Incoming, files: list[Examined]
) -> tuple[list[Logbook], list[Examined]]:
    """Return the logbooks, which may be larger than a log may be, and then the other files."""
    limits = desk.config.limits
    problems = (problem for file in files for problem in file.problems)
    oversize = {problem.file for problem in problems if problem.code == "mail-file-too-large"}
    larger = {}
    if oversize:
        any_size = replace(limits, file_mb=max(limits.mail_mb, limits.unzipped_mb))
        contents = unpack(desk.spool.mails.raw(incoming.mail), any_size)
        larger = {file.name: file.data for file in contents.files if file.name in oversize}
    logbooks, others = [], []
    for file in files:
        data = file.data or larger.get(file.name, b"")
        if not file.pieces and file.reading.kind in ("foreign", "other") and is_logbook(data):
            logbooks.append(Logbook(file.name, *read_logbook(file.name, data, limits)))
        else:
            others.append(file)
    return logbooks, others


def best_draft(
    desk: Desk, incoming: Incoming, logbooks: list[Logbook], quarters: list[Contest]
) -> Draft:
    """Return the draft for the likeliest quarter that has QSOs and still awaits a report.

    The mail and the logbooks' names may tell the call, the department, and which of `quarters`,
    given in date order, is meant.
    """
    envelope, typed = incoming.envelope, incoming.contents.typed[:2000]
    names = [logbook.name for logbook in logbooks]
    contacts = [contact for logbook in logbooks for contact in logbook.contacts]
    call = _only_call(envelope.subject)
    if not call and not any(contact.my_call for contact in contacts):
        mentions = [*names, incoming.sender.partition("@")[0], typed]
        call = next(filter(None, map(_only_call, mentions)), "")
    named = _DEPARTMENT.search(fold(f"{envelope.subject}\n{typed}"))
    department = (parse_department(named[1]) or "") if named else ""
    # The subject of a reply is that of an earlier mail, perhaps about another quarter.
    subject = "" if envelope.references else envelope.subject
    drafts = []
    for quarter in _named(quarters, [subject, typed]) or _likeliest(incoming, quarters, names):
        draft = draft_report(contacts, quarter, desk.calendar, call, department)
        is_settled = incoming.mail.arrived >= quarter.deadline and has_sent(desk, incoming, draft)
        if draft.bands and not is_settled:
            return draft
        drafts.append(draft)
    return max(
        drafts, key=lambda draft: (draft.qsos, -len(draft.left_out.get("other-quarter", ())))
    )


def has_sent(desk: Desk, incoming: Incoming, draft: Draft) -> bool:
    """Return whether this sender has sent the report. A stranger must not learn of another's."""
    sent = desk.spool.submissions.of(draft.quarter.id, draft.report.station)
    return any(file.kind == "report" and file.sender == incoming.sender for file in sent)


def _only_call(text: str) -> str:
    calls = {call for word in text.split() for call in stations_in(word + ".")}
    return calls.pop() if len(calls) == 1 else ""


def _named(quarters: list[Contest], texts: list[str]) -> list[Contest]:
    """Return the quarter named in the first text that names any, as a list of one or none."""
    for text in map(fold, texts):
        numbers = {int(before or after) for before, after in _QUARTER.findall(text)}
        named = [quarter for quarter in quarters if {quarter.quarter} == numbers]
        dated = [quarter for quarter in named if str(quarter.year) in _YEAR.findall(text)]
        if named:
            return (dated or named)[-1:]
    return []


def _likeliest(incoming: Incoming, quarters: list[Contest], names: list[str]) -> list[Contest]:
    recent = quarters[-2:]  # the one that is over, then the one that is running
    if incoming.mail.arrived >= recent[0].deadline + _LATE:
        recent.reverse()
    # A file's name may date from an earlier export, so it is only tried first.
    return list(dict.fromkeys(_named(quarters, names) + recent))
