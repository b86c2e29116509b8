"""Give back the QSOs that an earlier version of a log confirms and its last one does not."""

from collections import defaultdict
from collections.abc import Iterable

from msgspec.structs import replace

from bot.formats.log import Log, LogKey
from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.rules.crosscheck.candidates import as_received, as_sent, candidates
from bot.rules.crosscheck.clues import compare
from bot.rules.crosscheck.judge import judge_exchange
from bot.rules.crosscheck.working_log import QsoLine, WorkingLog

_LOST_TO_THE_PARTNER = ("not-in-log", "wrong-locator", "wrong-serial", "wrong-report")


def consult_earlier_versions(logs: list[WorkingLog], earlier: Iterable[Log]) -> None:
    versions = grouped((version.key, version) for version in earlier if version.category != "swl")
    if not versions:
        return
    lost: dict[LogKey, list[QsoLine]] = defaultdict(list)
    for log in logs:
        for line in log.lines:
            if line.record.verdict in _LOST_TO_THE_PARTNER and line.record.partner_log:
                lost[line.record.partner_log.key].append(line)
    for log in logs:
        claims = [line for line in lost[log.source.key] if line.log.source.category != "swl"]
        if claims:
            for version in sorted(versions[log.source.key], key=_content):
                _consult(_as_witness(version, log), claims)


def _content(version: Log) -> tuple[str, list[str]]:
    return version.file, [qso.text for qso in version.qsos]


def _as_witness(version: Log, standing: WorkingLog) -> WorkingLog:
    witness = WorkingLog(version, standing.contest, standing.clocks, as_written=True)
    witness.call, witness.station, witness.names = standing.call, standing.station, standing.names
    witness.locators |= standing.locators
    witness.clock = standing.clock
    witness.open_lines()
    return witness


def _consult(witness: WorkingLog, claims: list[QsoLine]) -> None:
    for claim, line in candidates(claims, witness.lines, as_sent, as_received):
        if claim.record.counts or line.mate:
            continue
        clues = compare(line, claim)
        if clues.named:
            same_qso = clues.time or clues.serials > 0
        else:
            same_qso = clues.alike and clues.count >= 4
        if same_qso and _confirms(line, claim):
            line.mate = claim  # one line answers one claim
            values = {"call": witness.call, "file": witness.source.file, "line": line.qso.line}
            doubt = Phrase("doubt-earlier-version", values)
            claim.record.rule("confirmed", Phrase("why-earlier-version", values), doubt)
            claim.record.partner, claim.record.partner_log = line.qso, witness.source


def _confirms(line: QsoLine, claim: QsoLine) -> bool:
    """Return whether `claim` would count against `line`, without changing its verdict."""
    if claim.mate and not (line.sent and line.sent_report):
        return False  # an empty field does not outweigh the standing version's
    trial = replace(claim, record=replace(claim.record))
    judge_exchange(trial, line)
    return trial.record.counts
