"""Take out of a log, a publication or a file's name whatever could name a person.

A name cannot be recognised, so only the words of a log stay: calls, locators, numbers and codes.
A second pass changes nothing more.
"""

import re
from functools import lru_cache

from msgspec.structs import replace

from bot.desk.results.published import Publication
from bot.desk.upkeep.purge.plan import Plan
from bot.formats.contact_details import without_contact_details
from bot.formats.log import Log, Qso
from bot.formats.problem import Phrase, Problem
from bot.formats.text import fold
from bot.radio.callsign import is_call, station_of
from bot.render.privacy import HIDDEN, public_call, public_description
from bot.render.wording import worded
from bot.rules.results import Results

_WORD = re.compile(r"[^\W_]+")
_SUSPECT = re.compile(r"(?<![^\W_])[^\W\d_]{3}|[^\W\d_]{4}|\d{9}|@|\d[^\w;]+\d|_")
_TOO_LONG = re.compile(r"\D{4}|\d{9}")
_QUOTATION = re.compile(r"(?<=«\s).*?(?=\s»)|(?<=“).*?(?=”)")
_EXTENSION = re.compile(r"(?:\.(?:edi|txt|inf|log|csv|adi|zip|pdf|jpg|png))*$", re.IGNORECASE)
_SEPARATORS = " _-.,()[]…"
_KNOWN = {
    *("ERROR", "SSB", "USB", "LSB", "BLU", "MGM", "RTTY", "QRP", "SWL", "MHZ", "GHZ"),
    *("VHF", "UHF", "SHF", "THF", "REF", "CCD", "LOG", "EDI", "PART", "PARTIE", "TRIMESTRE"),
    *("CHALLENGE", "CUMULATIF", "CONCOURS", "CONTEST", "JANVIER", "FEVRIER", "MARS", "AVRIL"),
    *("MAI", "JUIN", "JUILLET", "AOUT", "SEPTEMBRE", "OCTOBRE", "NOVEMBRE", "DECEMBRE"),
}


def plain_line(text: str) -> str:
    """Return a QSO line without personal words. Text that strayed among the records goes whole."""
    if not _SUSPECT.search(text):  # as for nearly every line
        return text
    plain = _without_words(text, HIDDEN)
    has_call = any(is_call(word.upper()) for word in _WORD.findall(plain))
    return plain if has_call or plain == text else HIDDEN


def plain_name(name: str) -> str:
    stem = _EXTENSION.sub("", name, count=1)
    plain = _without_words(stem, "")
    if plain == stem:
        return name
    return (" ".join(plain.split()).strip(_SEPARATORS) or "log") + name[len(stem) :]


def make_plain(log: Log) -> None:
    """Take the personal data out of a log, in place. Nothing that is scored changes."""
    log.file, log.remarks = plain_name(log.file), ""
    log.written_band = public_description(log.written_band)
    log.transmitter = public_description(log.transmitter)
    log.receiver = public_description(log.receiver)
    log.antenna = public_description(log.antenna)
    log.antenna_height = public_description(log.antenna_height)
    for qso in log.qsos:
        _make_qso_plain(qso, is_listener=log.category == "swl")


def _make_qso_plain(qso: Qso, *, is_listener: bool) -> None:
    qso.text = plain_line(qso.text)
    is_stray_text = qso.minute is None and not qso.locator
    if is_stray_text and qso.call != "ERROR" and public_call(qso.call) == HIDDEN:
        qso.call = qso.station = HIDDEN
    if is_stray_text or not is_listener:
        qso.exchange = public_call(qso.exchange)


def plain_problem(problem: Problem) -> Problem:
    """Return a problem with its sentences, less any personal data that they quote of the file."""

    def quoted(found: re.Match[str]) -> str:
        if problem.code == "report-line-skipped":  # often a signature
            return HIDDEN
        if problem.code == "file-name":
            return plain_name(found[0])
        return without_contact_details(found[0], HIDDEN, by_shape_only=True)

    said = worded(problem).values["as said"]
    sentences = {language: _QUOTATION.sub(quoted, text) for language, text in said.items()}
    return replace(problem, file=plain_name(problem.file), values={"as said": sentences})


def make_publication_plain(publication: Publication, plan: Plan) -> None:
    """Take the personal data out of a publication. A station's purge takes its remarks too."""
    results, contest = publication.results, publication.results.contest.id
    files = _make_files_plain(results, plan)
    results.problems = [
        plain_problem(problem) if not plan.station or problem.file in files else problem
        for problem in results.problems
    ]
    if names := {name for name in files if plain_name(name) != name}:
        for scored in results.logs:
            scored.corrections = [_renamed(phrase, names) for phrase in scored.corrections]
            for record in scored.records:
                record.reason = record.reason and _renamed(record.reason, names)
                record.doubt = record.doubt and _renamed(record.doubt, names)
    results.soapbox = [
        said for said in results.soapbox if (contest, station_of(said.call)) not in plan.calls
    ]
    for told in publication.sanctions:
        is_covered = plan.covers(contest, told.station)
        told.reason = HIDDEN if is_covered else plan.traces.hide(told.reason)


def _make_files_plain(results: Results, plan: Plan) -> set[str]:
    """Take the personal data out of the logs and reports, and return their files' former names."""
    contest, shown = results.contest.id, {id(scored.log): scored.log for scored in results.logs}
    logs = dict(shown)
    for scored in results.logs:
        for record in scored.records:
            if record.partner_log:  # it may be an earlier version, which is not ranked
                logs[id(record.partner_log)] = record.partner_log
            for qso, log in ((record.qso, scored.log), (record.partner, record.partner_log)):
                if qso and log and plan.covers_log(contest, log):
                    _make_qso_plain(qso, is_listener=log.category == "swl")
    # A quarter's id begins with its year's.
    names = {sent.name for sent in plan.submissions if sent.contest.startswith(contest)}
    for log in logs.values():
        if plan.covers_log(contest, log):
            names.add(log.file)
            if id(log) not in shown:  # the header's name was taken out of the others
                log.transmitter = log.receiver = log.antenna = log.antenna_height = ""
            make_plain(log)
        elif log.file in names:  # one file may hold two stations
            log.file = plain_name(log.file)
    for report in (scored.report for scored in results.reports):
        if plan.covers(contest, report.station):
            names.add(report.file)
            report.file = plain_name(report.file)
    return names


def _renamed(phrase: Phrase, names: set[str]) -> Phrase:
    """Return a phrase in which these files have their plain names."""
    sentences = dict(worded(phrase).values["as said"])
    for name in names:
        for language, text in sentences.items():
            if name in text:
                sentences[language] = text.replace(name, plain_name(name))
    return replace(phrase, values={"as said": sentences})


def _without_words(text: str, gap: str) -> str:
    """Return the text with `gap` in place of each contact detail and each word that no log has."""
    before = None
    while text != before:  # taking out an address may lay bare another that was joined to it
        before, text = text, without_contact_details(text, gap, by_shape_only=True)
        text = _WORD.sub(lambda word: word[0] if _is_plain(word[0]) else gap, text)
    return text


@lru_cache(maxsize=16_384)
def _is_plain(word: str) -> bool:
    word = fold(word)
    if word.isalpha():
        return len(word) <= 2 or word in _KNOWN
    parts = re.findall(r"\D+", word)
    return is_call(word) or not _TOO_LONG.search(word) or bool(parts and _KNOWN.issuperset(parts))
