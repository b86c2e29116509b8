"""A stored publication, less what the public never saw of its logs."""

from msgspec.structs import replace

from bot.desk.results.published import Publication
from bot.desk.upkeep.purge.impersonal import (
    make_plain,
    make_qso_plain,
    plain_name,
    plain_problem,
    renamed,
)
from bot.desk.upkeep.purge.plan import Plan
from bot.formats.log import Log
from bot.render.privacy import HIDDEN
from bot.rules.results import Results
from bot.rules.verdict import Record


def make_publication_plain(publication: Publication, plan: Plan) -> None:
    """A station that asks also takes back its published remarks."""
    results = publication.results
    files = _make_files_plain(results, plan)
    results.problems = [
        plain_problem(problem) if not plan.stations or problem.file in files else problem
        for problem in results.problems
    ]
    if names := {name for name in files if plain_name(name) != name}:
        for scored in results.logs:
            scored.corrections = [renamed(phrase, names) for phrase in scored.corrections]
            for record in scored.records:
                record.reason = record.reason and renamed(record.reason, names)
                record.doubt = record.doubt and renamed(record.doubt, names)
    results.soapbox = [said for said in results.soapbox if said.station not in plan.stations]
    publication.sanctions = [
        replace(told, reason=HIDDEN if plan.covers(told.station) else plan.traces.hide(told.reason))
        for told in publication.sanctions
    ]


def _make_files_plain(results: Results, plan: Plan) -> set[str]:
    """Returns the names that they had."""
    logs = {id(scored.log): scored.log for scored in results.logs}
    for scored in results.logs:
        for record in scored.records:
            if record.partner_log:  # it may be an earlier version, which is not ranked
                logs[id(record.partner_log)] = record.partner_log
            _make_lines_plain(record, scored.log, plan)
    # A quarter's id begins with its year's.
    names = {sent.name for sent in plan.submissions if sent.contest.startswith(results.contest.id)}
    for log in logs.values():
        if plan.covers(log.station):
            names.add(log.file)
            make_plain(log)
        elif log.file in names:  # one file may hold two stations
            log.file = plain_name(log.file)
    for report in (scored.report for scored in results.reports):
        if plan.covers(report.station):
            names.add(report.file)
            report.file = plain_name(report.file)
    return names


def _make_lines_plain(record: Record, log: Log, plan: Plan) -> None:
    for qso, its_log in ((record.qso, log), (record.partner, record.partner_log)):
        if qso and its_log and plan.covers(its_log.station):
            make_qso_plain(qso, is_listener=its_log.category == "swl")
