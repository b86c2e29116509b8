"""By mail, `publier` publishes only what the correcteur was shown, and only once all is in."""

from bot.desk.closing.cases import Case
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import Objection
from bot.desk.results.compare import changes, overview_of
from bot.desk.results.shown import last_shown
from bot.desk.versions.extensions import running


def check_ready_to_publish(context: Context, mail: int, undecided_quarters: list[Case]) -> None:
    desk = context.desk
    for grant in running(context.files, desk.now()):
        raise Objection("extension-running", call=grant.awaited.station, until=grant.until)
    if undecided_quarters:
        raise Objection("quarters-undecided")
    shown = last_shown(desk, context.files.contest)
    if shown.overview is None:
        raise Objection("never-shown")
    if changes(shown.overview, overview_of(context.results)):
        raise Objection("unseen")
    if mail <= shown.last_mail:
        raise Objection("crossed")
