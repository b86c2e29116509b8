"""Tell the correcteur at once that a mailbox, or one mail, cannot be read."""

from collections import defaultdict
from datetime import timedelta

from bot.desk.cases.case import ReplyTo
from bot.desk.cases.file_cases import set_aside
from bot.desk.cases.register import give_numbers
from bot.desk.desk import Desk
from bot.desk.outgoing import send, tell_correcteur
from bot.render.letter import write_letter
from bot.rules.contests.contest import Contest
from bot.spool.mails import Mail

ALERT_AFTER = timedelta(hours=1)


def send_alerts(desk: Desk) -> None:
    """Mail each correcteur, once per outage, the mailboxes that have failed for an hour."""
    config, folders = desk.config, desk.spool.folders
    by_correcteur = defaultdict(list)
    for source in config.sources:
        folder = folders.get(source.name)
        is_down = folder.failing_since and desk.now() - folder.failing_since >= ALERT_AFTER
        if is_down and not folder.alerted:
            served = [
                contest for contest in desk.contests() if source in config.sources_of(contest)
            ]
            for correcteur in set(map(config.correcteur, served)) or {config.correcteur(None)}:
                by_correcteur[correcteur].append(folder)
    if not by_correcteur:
        return
    with desk.spool.transaction():
        for correcteur, failing in by_correcteur.items():
            send(desk, write_letter("alert", folders=failing), correcteur, "notice", None)
            for folder in failing:
                folders.mark_alerted(folder.name)


def tell_set_aside(desk: Desk, contest: Contest, mail: Mail, cause: str) -> None:
    case, reply_to = set_aside(mail, cause), ReplyTo.of(desk, contest)
    give_numbers(desk.spool, contest, [case])
    letter = write_letter("set-aside", number=mail.id, notice=case.notice(), reply_to=reply_to)
    tell_correcteur(desk, letter, contest)
