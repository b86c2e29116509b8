"""Every kind of order, in the order that the help lists them."""

from bot.desk.decisions.base import Decision, Request
from bot.desk.decisions.kinds import (
    deadlines,
    logs,
    penalties,
    procedure,
    qsos,
    remarks,
    stations,
    submissions,
)

KINDS: dict[str, type[Decision] | type[Request]] = {
    kind.kind(): kind
    for module in (deadlines, submissions, qsos, logs, stations, penalties, remarks, procedure)
    for kind in vars(module).values()
    if isinstance(kind, type)
    and issubclass(kind, Decision | Request)
    and kind.__struct_config__.tag
}
