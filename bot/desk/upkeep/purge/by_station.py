"""Plan the purge of one station's files and mail in every contest, and of mail that quotes it."""

from collections.abc import Iterator

from bot.desk.decisions.kinds.procedure import Undo
from bot.desk.decisions.stored import decision_of, files_of
from bot.desk.desk import Desk
from bot.desk.files.reread import reread
from bot.desk.results.compute import results_of
from bot.desk.results.published import publication_of
from bot.desk.upkeep.purge.impersonal import plain_line, plain_name
from bot.desk.upkeep.purge.plan import Plan, contest_of
from bot.desk.upkeep.purge.station_mail import StationMail
from bot.desk.upkeep.purge.traces import details_in_header
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.entry_list import ContestEntry
from bot.formats.log import Log
from bot.formats.text import decode
from bot.spool.submissions import Submission


def plan_by_station(desk: Desk, station: str) -> Plan:
    plan = Plan(station=station)
    _add_entries(desk, plan)
    mail = StationMail(desk, plan)
    # What another entrant sent under this call, and was held, has that entrant's details.
    entrants = {sent.sender for sent in mail.others} - {""}
    files = [sent for sent in plan.submissions if not (sent.held and sent.sender in entrants)]
    mail.add_received(_details(desk, files) - mail.taken - {sent.name for sent in mail.others})
    _add_contests(desk, plan)
    mail.add_sent()
    mail.add_events()
    plan.notes = [*dict.fromkeys(plan.notes), *_shared(desk, plan, mail.others, mail.senders)]
    return plan


def _add_entries(desk: Desk, plan: Plan) -> None:
    """Add to the plan the entry that answers to its station's call in each contest."""
    station, spool = plan.station, desk.spool
    found: dict[str, list[tuple[ContestFiles, ContestEntry]]] = {}
    for name in spool.submissions.contests():
        lists = list(_files_as_ranked(desk, name))
        found[name] = [
            (files, entry) for files in lists if (entry := files.entry_list.find(station))
        ]
        if not lists:
            plan.submissions += spool.submissions.of(name, station)
    named = [entry for pairs in found.values() for _, entry in pairs if entry.station == station]
    addresses = {entry.address for entry in named} - {""}
    for name, pairs in found.items():
        for files, entry in pairs:
            if not named or entry.station == station or entry.address in addresses:
                _add_entry(plan, files, entry)
            else:  # the call is a real station's, and another entrant once typed it by mistake
                plan.notes.append(
                    f"In {name}, {station} is {entry.station}'s mistyped call: it stays."
                )
    plan.submissions = list({sent.id: sent for sent in plan.submissions}.values())
    for stored in spool.trail.all():
        decision, pairs = decision_of(stored), found.get(stored.contest, [])
        if isinstance(decision, Undo):
            is_on_it = decision.decision in plan.decisions
        elif pairs:
            is_on_it = any(
                (stored.contest, entry.station) in plan.calls
                and decision.entry(files, stored) is entry
                for files, entry in pairs
            )
        else:  # it sent no file there
            is_on_it = stored.station == station
            plan.calls |= {(stored.contest, station)} if is_on_it else set()
        if is_on_it:
            plan.decisions.add(stored.id)


def _files_as_ranked(desk: Desk, name: str) -> Iterator[ContestFiles]:
    """Yield a contest's files as they are ranked now, and as they were published."""
    if contest := contest_of(desk, name):
        yield files_of(desk.spool, contest, results=results_of(desk, contest, desk.spool.mark()))
        if publication := publication_of(desk.spool, name):
            yield files_of(desk.spool, contest, results=publication.results)


def _add_entry(plan: Plan, files: ContestFiles, entry: ContestEntry) -> None:
    contest, entries = files.contest, files.entry_list
    names = [contest.id, contest.year_id] if contest.quarter else [contest.id]
    plan.calls |= {(name, call) for name in names for call in entry.calls}
    plan.submissions += entry.files
    plan.logs |= {
        (contest.id, sent.key) for sent in entry.files if entries.of_log(sent.key) in (entry, None)
    }


def _details(desk: Desk, submissions: list[Submission]) -> set[str]:
    """Return what these files hold that is personal, and that a mail to someone else may quote."""
    details = set()
    for sent in submissions:
        details |= details_in_header(desk.spool.submissions.file(sent.file).data)
        if sent.purged or not sent.can_count or not (contest := contest_of(desk, sent.contest)):
            continue
        if "." in sent.name and plain_name(sent.name) != sent.name:
            details.add(sent.name)
        log, _ = reread(desk.spool, contest, sent)
        lines = (qso.text for qso in log.qsos) if isinstance(log, Log) else ()
        details.update(line for line in lines if ";" in line and plain_line(line) != line)
    return details


def _add_contests(desk: Desk, plan: Plan) -> None:
    names = {name for name, _ in plan.calls} | {sent.contest for sent in plan.submissions}
    plan.contests = sorted(names)
    entered = {sent.contest for sent in plan.submissions if sent.sender and sent.can_count}
    is_published = desk.spool.trail.publication
    for contest in filter(None, (contest_of(desk, name) for name in names)):
        if contest.takes_reports and is_published(contest.year_id):
            entered.discard(contest.id)
    plan.notes += [
        f"{name} is not published: the station's QSOs or figures still count, but it will get no "
        "report, its private code is void, and its next file will wait for the correcteur."
        for name in sorted(entered)
        if not is_published(name)
    ]


def _shared(desk: Desk, plan: Plan, others: list[Submission], senders: set[str]) -> list[str]:
    """Return a note for each other station that keeps an address or a detail of this one."""
    erased = {sent.file for sent in plan.submissions}
    stations = {
        sent.station
        for sent in others
        if sent.sender in senders
        or (
            sent.file not in erased
            and plan.traces.are_in(decode(desk.spool.submissions.file(sent.file).data))
        )
    }
    return [
        f"{station} has the same sender, or the same details in a file, and keeps them. "
        f"If it is the same person, purge {station} too."
        for station in sorted(stations)
    ]
