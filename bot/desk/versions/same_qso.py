"""Find a QSO again in a later version of its log, by its contents and not its line number."""

from collections.abc import Iterator

from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import QsoRuling
from bot.desk.versions.revisions import is_another_log
from bot.formats.log import Log, Qso
from bot.rules.logs.repeats import is_copy


def ruled_qso(files: ContestFiles, ruling: QsoRuling) -> tuple[Log, Qso] | None:
    """Return the standing log and the QSO that a ruling is on, or None if the QSO is gone."""
    return next(ruled_qsos(files, ruling), None)


def ruled_qsos(files: ContestFiles, ruling: QsoRuling) -> Iterator[tuple[Log, Qso]]:
    """Yield the QSO that a ruling is on, in each standing version of its log.

    A log can stand under both a right and a mistyped call, until the cross-check sets one aside.
    """
    latest_first = reversed(files.of(ruling.log[0]))
    # A late or rolled-back version may be corrected while the version ruled on still stands.
    for sent in sorted(latest_first, key=lambda version: version.id in files.corrected_by):
        if sent.key != ruling.log or sent.id > ruling.last_submission:
            continue
        then = files.log_of(sent)
        ruled = [qso for qso in then.qsos if qso.text == ruling.text] if then else []
        if then and ruled:
            qso = min(ruled, key=lambda qso: abs(qso.line - ruling.line))
            logs = [files.standing_log(files.corrected_by.get(sent.id, sent).key)]
            in_its_place = files.standing_log(sent.key)
            if sent.id in files.corrected_by and in_its_place and is_copy(in_its_place, then):
                logs.append(in_its_place)
            for log in filter(None, logs):
                found = same_qso(qso, then, log)
                # A restored QSO escapes the cross-check, so its call and locator must not change.
                if found and not (ruling.counts and _worked(found) != _worked(qso)):
                    yield log, found
            return


def same_qso(qso: Qso, earlier: Log, log: Log) -> Qso | None:
    """Find in `log` a QSO of its `earlier` version, though its call, time or a serial changed."""
    copies = [line for line in log.qsos if line.text == qso.text]
    if copies:
        rank = [line.line for line in earlier.qsos if line.text == qso.text].index(qso.line)
        return copies[min(rank, len(copies) - 1)]

    def likeness(first: Qso, second: Qso) -> int:
        """Score two lines. Reaching 4 takes two of: the call, the time, both serials."""
        return (
            2 * (first.station == second.station)
            + 2 * (first.minute == second.minute)
            + (first.sent_serial == second.sent_serial)
            + (first.received_serial == second.received_serial)
        )

    found = max(log.qsos, key=lambda line: likeness(line, qso), default=None)
    if not found or likeness(found, qso) < 4:
        return None
    if found.station != qso.station and is_another_log(earlier, log):  # its partner's line, maybe
        return None
    # With two attempts at one station, the line that is left may be the other attempt.
    is_another = any(likeness(found, line) > likeness(found, qso) for line in earlier.qsos)
    return None if is_another else found


def _worked(qso: Qso) -> tuple[str, str]:
    return qso.station, qso.locator
