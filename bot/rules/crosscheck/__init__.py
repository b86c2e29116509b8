"""The cross-check of all the logs of a contest."""

from bot.formats.log import Log
from bot.rules.alone import judge_alone
from bot.rules.contest import Contest
from bot.rules.rulings import Rulings
from bot.rules.verdict import JudgedLog


def cross_check(logs: list[Log], contest: Contest, rulings: Rulings) -> list[JudgedLog]:
    return [judge_alone(log, contest) for log in logs]
