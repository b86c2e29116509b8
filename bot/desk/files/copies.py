"""Notice that a log repeats another that the same person sent under another call or band."""

from collections.abc import Callable

from bot.desk.files.reread import reread
from bot.formats.log import Log
from bot.rules.contests.contest import Contest
from bot.rules.logs.repeats import is_copy, marks, sample
from bot.spool.copies import Copy
from bot.spool.spool import Spool
from bot.spool.submissions import Submission


def record_copies(
    spool: Spool,
    contest: Contest,
    new: Submission,
    log: Log,
    quotes_code: Callable[[str], bool] = lambda _: False,
) -> None:
    """Record which stored logs the new log corrects, or is corrected by.

    A correction repeats a log that the same person sent under another call or band.
    Two logs of one mail never correct each other: that is how two like bands are sent.
    """
    repeated = []
    for other in spool.copies.sharing(contest.id, marks(log.qsos)):
        is_later = (new.arrived, new.id) > (other.arrived, other.id)
        later, earlier = (new, other) if is_later else (other, new)
        may_correct = _is_same_person(later, earlier)
        if is_later and not may_correct:
            has_code = new.uploaded and quotes_code(other.station)
            may_correct = has_code or _has_corrected(spool, new.station, other)
        if other.receipt == new.receipt or not may_correct:
            continue
        other_log, _ = reread(spool, contest, other)
        if isinstance(other_log, Log) and (
            is_copy(log, other_log) if is_later else is_copy(other_log, log)
        ):
            repeated.append((other, Copy(later.id, earlier.id)))
    sent_together = {other.receipt for other, _ in repeated if other.slot == new.slot}
    for other, copy in repeated:
        if other.receipt not in sent_together:
            spool.copies.add(contest.id, copy)
    spool.copies.add_sample(new.id, sample(log))


def _has_corrected(spool: Spool, station: str, earlier: Submission) -> bool:
    """Say whether a log of the station corrected `earlier`. Then so do its later versions."""
    copies = (copy for copy in spool.copies.of(earlier.contest) if copy.earlier == earlier.id)
    return any(spool.submissions.get(copy.later).station == station for copy in copies)


def _is_same_person(later: Submission, earlier: Submission) -> bool:
    """Say whether `later` is from the sender of `earlier`, or else entered by the correcteur.

    An address typed in a form proves nothing, and gives no right over another station's log.
    """
    if later.held == "entered":
        return True
    is_same_sender = bool(later.sender) and later.sender == earlier.sender
    return later.station == earlier.station or (is_same_sender and not later.uploaded)
