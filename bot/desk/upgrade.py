"""The part of an upgrade from spool format 1 that needs the rules and the configuration."""

from bot.desk.desk import Desk
from bot.desk.results.format_1 import store_old_publications


def finish_upgrade(desk: Desk) -> None:
    if desk.spool.fact("upgrade due"):
        with desk.spool.transaction():
            if desk.spool.fact("upgrade due"):  # another process may have done it meanwhile
                store_old_publications(desk)
                desk.spool.set_fact("upgrade due", "")
