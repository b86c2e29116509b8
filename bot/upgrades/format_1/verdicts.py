"""Find the verdicts that format 1 gave a log's lines, from today's verdicts and its mails.

It kept their checksum, which proves a guess right.
"""

from collections.abc import Iterator
from hashlib import sha256
from itertools import chain, combinations, islice, product

from msgspec.structs import replace

from bot.formats.edi.records import read_untidy_record
from bot.formats.log import Log
from bot.formats.problem import Phrase
from bot.radio.callsign import station_of
from bot.render.explain import explain
from bot.rules.results import ScoredLog
from bot.rules.verdict import COUNTING, Record, Verdict
from bot.upgrades.format_1.record import LogFigures, LostLine, MailedLog
from bot.upgrades.format_1.sentences import VERDICTS, as_said, meaning, unread_fields

VerdictGuess = Verdict | None  # None: the reader of the time did not take the line for a QSO

_COUNTED: list[VerdictGuess] = ["confirmed", "unconfirmed", "unique"]
_MOST_TRIES = 8000


def old_records(
    today: ScoredLog, figures: LogFigures, mailed: MailedLog | None, entrants: set[str]
) -> tuple[list[Record], bool]:
    """Return a log's judged lines, and whether the kept checksum proves their verdicts.

    `entrants` are the stations that sent a log for that band and part.
    """
    lost = mailed.lost if mailed else {}
    is_current = bool(mailed and mailed.figures.points == figures.points)
    known = {record.qso.line: record for record in today.records}
    for line in lost.keys() - known.keys():
        qso = read_untidy_record(line, lost[line].text)
        known[line] = Record(qso, None, "incomplete", reason=Phrase("rebuilt-lost"))
    lines = sorted(known)
    records = [known[line] for line in lines]
    guesses = [_guesses(record, mailed, entrants) for record in records]
    suspects = [index for index, record in enumerate(records) if _is_suspect(record, lost)]
    # First with the lost lines as they were mailed; then as if anything might have changed since.
    narrow = [_with_other_counting_verdicts(of_line) for of_line in guesses]
    wide = [list(dict.fromkeys([*of_line, *_COUNTED, *VERDICTS])) for of_line in guesses]
    proven = proven_verdicts(lines, narrow, suspects, figures.checksum)
    if proven is None and not is_current:
        proven = proven_verdicts(lines, wide, suspects, figures.checksum)
    verdicts = proven
    if verdicts is None:
        verdicts = ["claimed" if first in COUNTING else first for first, *_ in guesses]
    judged = [
        _judged(record, verdict, today, mailed)
        for record, verdict in zip(records, verdicts, strict=True)
        if verdict
    ]
    return judged, proven is not None


def _guesses(record: Record, mailed: MailedLog | None, entrants: set[str]) -> list[VerdictGuess]:
    """Return the verdicts that a line may have had, the likeliest first."""
    counted: Verdict = "confirmed" if record.qso.station in entrants else "unconfirmed"
    if mailed and record.qso.line in mailed.lost:
        return [meaning(mailed.lost[record.qso.line].sentence, VERDICTS), record.verdict]
    if record.counts or record.verdict == "void":  # a workbook leaves the void lines out
        return [counted if record.verdict == "claimed" else record.verdict]
    if record.km is None:
        return [None, record.verdict] if mailed else [record.verdict, None]
    return [counted, record.verdict, None] if mailed else [record.verdict, counted, None]


def _with_other_counting_verdicts(guesses: list[VerdictGuess]) -> list[VerdictGuess]:
    """Return the first guess and, if it counts, the others that count: no mail told them apart."""
    if guesses[0] not in COUNTING:
        return guesses[:1]
    return list(dict.fromkeys([guesses[0], *_COUNTED]))


def _is_suspect(record: Record, lost: dict[int, LostLine]) -> bool:
    is_plain = record.counts and not (record.doubt or record.reason or record.verdict == "unique")
    return record.qso.line in lost or not is_plain


def _judged(record: Record, verdict: Verdict, today: ScoredLog, mailed: MailedLog | None) -> Record:
    """Return a line with its old verdict. It keeps today's evidence only if the two agree."""
    lost = mailed.lost.get(record.qso.line) if mailed else None
    if mailed and lost and meaning(lost.sentence, VERDICTS) == verdict:
        is_same = record.verdict == verdict
        if is_same and lost.sentence.startswith(explain(record, today, mailed.language)):
            return replace(record, doubt=None)
        return _as_mailed(record, verdict, lost, today.log)
    if verdict == record.verdict and verdict != "claimed":
        return replace(record, doubt=None)
    reason = Phrase("rebuilt-counted" if verdict in COUNTING else "rebuilt-lost")
    return Record(record.qso, record.km, verdict, reason=reason)


def _as_mailed(record: Record, verdict: Verdict, lost: LostLine, log: Log) -> Record:
    """Return a lost line with the sentence and the partner's line that a mail gave for it."""
    qso = record.qso
    if verdict == "incomplete":  # today's reader may find what that one could not
        qso = replace(qso, **unread_fields(lost.sentence))
    mailed = Record(qso, record.km, verdict, reason=as_said(f"why-{verdict}", lost.sentence))
    if verdict == "not-in-log":
        mailed.partner_log = record.partner_log
    elif record.partner and lost.partner_text and record.partner.text.startswith(lost.partner_text):
        mailed.partner, mailed.partner_log = record.partner, record.partner_log
    elif lost.partner_line:
        call, station = lost.partner_call, station_of(lost.partner_call)
        mailed.partner = read_untidy_record(lost.partner_line, lost.partner_text)
        mailed.partner_log = Log(
            file="", call=call, station=station, locator="", band=log.band, qsos=[]
        )
    return mailed


def proven_verdicts(
    lines: list[int], choices: list[list[VerdictGuess]], suspects: list[int], checksum: str
) -> list[VerdictGuess] | None:
    """Return the verdicts that give the checksum, or None if none of the tries does.

    Each line has its choices, the likeliest first. `suspects` are the indexes to change first.
    """
    words = [
        [f"{line}{choice}" if choice else "" for choice in of_line]
        for line, of_line in zip(lines, choices, strict=True)
    ]
    likeliest = [of_line[0] for of_line in words]
    tries = chain(
        islice(_changes_to_try(choices, suspects), _MOST_TRIES),
        islice(_changes_to_try(choices, list(range(len(lines)))), _MOST_TRIES),
    )
    for changes in tries if checksum else ():
        guess = likeliest.copy()
        for index, rank in changes.items():
            guess[index] = words[index][rank]
        if sha256(" ".join(filter(None, guess)).encode()).hexdigest().startswith(checksum):
            return [of_line[changes.get(index, 0)] for index, of_line in enumerate(choices)]
    return None


def _changes_to_try(
    choices: list[list[VerdictGuess]], indexes: list[int]
) -> Iterator[dict[int, int]]:
    """Yield the lines to change, each with the rank of its choice: none, then one, then two…"""
    indexes = [index for index in indexes if len(choices[index]) > 1]
    for count in range(len(indexes) + 1):
        for changed in combinations(indexes, count):
            for ranks in product(*(range(1, len(choices[index])) for index in changed)):
                yield dict(zip(changed, ranks, strict=True))
