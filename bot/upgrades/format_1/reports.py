"""Read the text of a final report of format 1."""

import re

from bot.desk.publishing.sent_mail import letter_of
from bot.radio.callsign import language_of
from bot.rules.results import Ranking
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool
from bot.upgrades.format_1 import sentences
from bot.upgrades.format_1.record import LogFigures, LostLine, MailedLog, MailedReport, band_line
from bot.upgrades.format_1.sentences import band_of, meaning, whole_number

_BAND = r"(\d+\s[MG]Hz)"
_NUMBER = r"(\d[\d,\xa0]*)"
_STATION = re.compile(r"[«“]\s?rapport (\S+) \S+\s?[»”]")
_HEADING = re.compile(r"^(.+)\n={5,}$", re.MULTILINE)
_LOG_TITLE = re.compile(rf"{_BAND}(?:, part(?:ie)? (\d+))? \(.*\)")
_FACTS = re.compile(
    r"^(?:Catégorie|Category)\s?: (.+), classe? (\w)\n"
    rf"QSOs?\s?: {_NUMBER} (?:comptés? sur|of) {_NUMBER}.*\n"
    rf"Points\s?: {_NUMBER}\skm(?:\s×\s(\d+)\s\w+)?\s=\s{_NUMBER}",
    re.MULTILINE,
)
_ITEM = re.compile(r"^- (.+)", re.MULTILINE)
_UNRANKED = re.compile(r"(?:Non classé|Not ranked)\s?: (.+)")
_LOST = re.compile(
    r"^- Lig?ne (\d+)\. (.+)(?:\n    (.*))?(?:\n    (\S+), lig?ne (\d+)\s?: (.*))?", re.MULTILINE
)
_EQUIPMENT = re.compile(rf"^{_BAND}\. (?:Meilleur|Best) DX.* Station\s?: (.*)\.$", re.MULTILINE)
_BAND_LINE = re.compile(rf"^{_BAND}((?:  +\S[\d,\xa0]*){{9}})$", re.MULTILINE)
_DEPARTMENT = re.compile(r"^D[ée]parte?ments \((\w+)\)", re.MULTILINE)
_HEADLINE = re.compile(r"(?:place (\d+) (?:sur|of) \d+, (.+?)\spoints)? – (\S+),")


def matches_rankings(subject: str, rankings: list[Ranking]) -> bool:
    """Return whether a report's subject gives the place and the score that these rankings do."""
    headline = _HEADLINE.search(subject)
    if not headline:
        return False
    rank, score, call = headline.groups()
    places = [
        (row.rank, whole_number(f"{row.score:.2f}".removesuffix(".00")))
        for ranking in rankings
        for row in ranking.rows
        if row.name == call
    ]
    return (int(rank), whole_number(score)) in places if rank else not places


def read_report(spool: Spool, mail: Outgoing) -> MailedReport | None:
    letter = letter_of(spool, mail.id)
    text = letter.text if letter else ""
    stations = _STATION.findall(text)
    if not stations:
        return None
    report = MailedReport(stations[-1], department="".join(_DEPARTMENT.findall(text)[:1]))
    equipment = {band_of(label): words for label, words in _EQUIPMENT.findall(text)}
    pieces = _HEADING.split(text)
    for title, section in zip(pieces[1::2], pieces[2::2], strict=True):
        named, facts = _LOG_TITLE.fullmatch(title), _FACTS.search(section)
        if named and facts:
            band, part = band_of(named[1]), int(named[2] or 1)
            figures = LogFigures(report.station, band, part, whole_number(facts[7]))
            report.logs.append(_log(figures, facts, equipment.get(band)))
    for label, cells in _BAND_LINE.findall(text):
        *months, _, departments, squares = map(whole_number, re.split("  +", cells.strip())[:6])
        report.lines.append(band_line(band_of(label), [*months, departments, squares]))
    return report


def _log(figures: LogFigures, facts: re.Match[str], equipment: str | None) -> MailedLog:
    category, power_class, qsos, _, km, squares, _ = facts.groups()
    mailed = MailedLog(
        figures=figures,
        in_report=True,
        language=language_of(figures.call),
        qsos=whole_number(qsos),
        km=whole_number(km),
        squares=int(squares or 0),
        category=meaning(category, sentences.CATEGORIES),
        power_class=power_class,
        equipment=equipment,
    )
    for item in _ITEM.findall(facts.string[: facts.start()]):
        if why := _UNRANKED.match(item):
            mailed.unranked = meaning(why[1], sentences.UNRANKED) or "checklog"
        else:
            mailed.corrections.append(item)
    for line, sentence, text, call, their_line, theirs in _LOST.findall(facts.string):
        mailed.lost[int(line)] = LostLine(sentence, text, call, int(their_line or 0), theirs)
    return mailed
