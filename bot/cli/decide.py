"""The correcteur's decisions from the command line, in the same words as by mail."""

import getpass
from argparse import Namespace

from bot.cli.output import print_json, print_table, printable
from bot.cli.robot import open_desk
from bot.desk.files.examine import Candidates, Examined
from bot.desk.offline.score import examine_path, find_files
from bot.desk.orders.batch import OrderBatch, minutes_letter
from bot.desk.publishing.site import update_site
from bot.settings import UsageError


def decide(options: Namespace) -> int:
    paths = find_files(options.file)
    if paths and not any("saisir" in order.lower() for order in options.orders):
        raise UsageError("--file goes with the order `saisir`")

    def files(candidates: Candidates) -> list[Examined]:
        return [one for path in paths for one in examine_path(path, candidates)]

    with open_desk(options) as desk:
        contest = desk.calendar.get(options.id)
        sitting = OrderBatch(desk, contest, options.by or getpass.getuser(), files)
        minutes = sitting.carry_out(options.orders)
        letter = minutes_letter(desk, minutes, by_mail=False)
        print(printable(letter.text), end="")
        if letter.attachments:
            desk.tell_correcteur(letter, contest)
        if minutes.taken:
            update_site(desk)
        if waiting := desk.spool.outbox.counts()["waiting"]:
            print(f"\n{waiting} in the outbox, for the daemon or `refbot run --once` to send.")
    return int(bool(minutes.objections))


def decisions(options: Namespace) -> int:
    with open_desk(options) as desk:
        contest = desk.calendar.get(options.id)
        trail = desk.spool.trail.of(contest.id)
    undone = {one["decision"] for one in trail if one.kind == "undo"}
    if options.json:
        listed = [
            {
                "number": one.id,
                "kind": one.kind,
                "station": one.station,
                "order": one.line,
                "reason": one.reason,
                "by": one.author,
                "at": one.taken.isoformat(),
                "undone": one.id in undone,
            }
            for one in trail
        ]
        print_json({"contest": contest.id, "decisions": listed})
        return 0
    rows = (
        (
            one.id,
            f"{one.taken:%Y-%m-%d %H:%M}",
            one.author,
            one.line,
            one.reason,
            "undone" * (one.id in undone),
        )
        for one in trail
    )
    print_table(
        f"Decisions on {contest.name}", ("No.", "When (UTC)", "Who", "Order", "Why", ""), rows
    )
    return 0
