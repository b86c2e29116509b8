"""A Challenge year waits for its undecided quarters."""

from bot.desk.closing.cases import Button, Case, ReplyTo
from bot.desk.closing.log_cases import calls_with_same_figures
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.results.compare import changes, overview_of
from bot.desk.results.compute import results_of
from bot.desk.results.published import publication_of
from bot.desk.versions.extensions import running
from bot.desk.versions.mended import is_mended
from bot.radio.callsign import station_of
from bot.render.wording import say
from bot.rules.contest import Contest


def undecided_quarters(desk: Desk, year: Contest) -> list[Case]:
    """Publishing a quarter decides it: its cases then stay as they are."""
    cases, ours = [], desk.contests()
    for quarter in desk.calendar.quarters_or_itself(year) if year.kind == "year" else ():
        if quarter in ours and (why := _why_undecided(desk, quarter)):
            reply_to, name = ReplyTo.of(desk, quarter), f"T{quarter.quarter}"
            buttons = [
                Button(f"Bilan du {name}", "bilan", reply_to),
                Button(f"Publier le {name}", "publier", reply_to),
            ]
            cases.append(Case(say(f"quarter-{why}"), f"{quarter.name}.", buttons=buttons))
    return cases


def is_year_stale(desk: Desk, quarter: Contest) -> bool:
    """Whether the year is published, with this quarter as it no longer is."""
    year = publication_of(desk.spool, quarter.year_id) if quarter.kind == "quarter" else None
    if not year:
        return False
    then, now = (
        [
            (scored.report.call, scored.report.department, scored.bands)
            for scored in results.reports
            if scored.report.quarter == quarter.quarter
        ]
        for results in (year.results, results_of(desk, quarter))
    )
    return then != now


def _why_undecided(desk: Desk, quarter: Contest) -> str:
    files, results = files_of(desk.spool, quarter), results_of(desk, quarter)
    if running(files, desk.now()) or not desk.spool.trail.is_closed(quarter.id):
        return "awaited"
    publication = publication_of(desk.spool, quarter.id)
    if publication and changes(overview_of(publication.results), overview_of(results)):
        return "changed"
    waiting = files.in_state("held", "late")
    for refused in files.in_state("refused"):
        if refused.call and not is_mended(desk.spool, files, refused):
            waiting.append(refused)
    for calls in calls_with_same_figures(results):
        alike = [sent for call in calls for sent in files.entries(station_of(call))]
        if len({sent.sender for sent in alike}) < len(alike):  # one person, two calls
            waiting += alike
    decided = publication.decision.last_submission if publication else 0
    return "has-cases" if any(sent.id > decided for sent in waiting) else ""
