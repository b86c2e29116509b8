"""The correcteur's commands: `decide`, in the same words as by mail, `decisions` and `cases`."""

import getpass
from argparse import Namespace

from bot.cli.output import print_json, print_table, printable
from bot.cli.robot import open_desk
from bot.desk.cases.case import ReplyTo
from bot.desk.cases.listing import open_cases
from bot.desk.decisions.kinds.procedure import Publish
from bot.desk.decisions.parse import kind_of
from bot.desk.files.examine import Candidates, Examined
from bot.desk.offline.score import examine_path, find_files
from bot.desk.orders.answer import answer_letter
from bot.desk.orders.batch import OrderBatch
from bot.desk.orders.extract import Passage
from bot.desk.orders.numbered import orders_meant
from bot.desk.orders.proposal import ReplyReader
from bot.desk.outgoing import tell_correcteur
from bot.desk.publishing.reports import send_due_reports
from bot.desk.publishing.site import update_site
from bot.desk.results.compute import results_of
from bot.desk.results.memory import packed_once
from bot.desk.results.published import publication_ahead
from bot.render.letter import write_letter
from bot.settings import UsageError
from bot.spool.trail import undone


def decide(options: Namespace) -> int:
    paths = find_files(options.file)

    def files(candidates: Candidates) -> list[Examined]:
        return [file for path in paths for file in examine_path(path, candidates)]

    with open_desk(options) as desk:
        contest = desk.calendar.get(options.id)
        # The slow work is done before the transaction, so that the daemon's receipts do not wait.
        results = results_of(desk, contest)
        if list(map(kind_of, options.orders)) == [Publish]:
            packed_once(desk, publication_ahead(desk, results))
        meant = orders_meant(desk, contest, options.orders) if paths else []
        if paths and not any("saisir" in order.lower() for order in meant):
            raise UsageError("--file goes with the order `saisir`")
        batch = OrderBatch(desk, contest, options.by or getpass.getuser(), files)
        outcome = batch.carry_out(options.orders)
        reader = ReplyReader(batch)  # only to print the likely order with a refusal
        reader.mend([Passage(order, is_order=True) for order in options.orders], outcome)
        letter = answer_letter(desk, outcome, reader.proposal, by_mail=False)
        print(printable(letter.text), end="")
        if letter.attachments:
            tell_correcteur(desk, letter, contest)
        if outcome.taken:
            try:
                send_due_reports(desk)
            finally:
                update_site(desk)
        if waiting := desk.spool.outbox.counts()["waiting"]:
            print(f"\n{waiting} in the outbox, for the daemon or `refbot run --once` to send.")
    return int(bool(outcome.objections))


def decisions(options: Namespace) -> int:
    with open_desk(options) as desk:
        contest = desk.calendar.get(options.id)
        trail = desk.spool.trail.of(contest.id)
    gone = undone(trail)
    if options.json:
        listed = [
            {
                "number": decision.id,
                "kind": decision.kind,
                "station": decision.station,
                "order": decision.line,
                "reason": decision.reason,
                "by": decision.author,
                "at": decision.taken.isoformat(),
                "undone": decision.id in gone,
            }
            for decision in trail
        ]
        print_json({"contest": contest.id, "decisions": listed})
        return 0
    rows = []
    for decision in trail:
        when, state = f"{decision.taken:%Y-%m-%d %H:%M}", "undone" if decision.id in gone else ""
        rows.append((decision.id, when, decision.author, decision.line, decision.reason, state))
    headings = ("No.", "When (UTC)", "Who", "Order", "Why", "")
    print_table(f"Decisions on {contest.name}", headings, rows)
    return 0


def cases(options: Namespace) -> int:
    with open_desk(options) as desk:
        contest = desk.calendar.get(options.id)
        found = open_cases(desk, contest)
        if options.json:
            listed = [
                {
                    "number": case.number,
                    "kind": case.kind,
                    "stations": case.stations,
                    "text": case.text,
                    "evidence": list(map(str, case.quotes)),
                    "orders": case.orders,
                }
                for case in found
            ]
            print_json({"contest": contest.id, "cases": listed})
        elif found:
            letter = write_letter("cases", contest=contest, cases=found, reply_to=ReplyTo())
            print(printable(letter.text))
            print(f"To answer: refbot decide {contest.id} '{found[0].number} oui' --config ...")
        else:
            print(f"{contest.id} has no open case.")
    return 0
