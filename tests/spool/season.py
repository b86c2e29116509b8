"""The season that release 37c0470 played, and what that release printed of it."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from bot.render.json import results_json
from tests.robot import Sent

SAMPLE = Path(__file__).parent / "format-1-season"
MAILBOXES = [("ccdmars", "ccdavril", "ccdmai", "ccdoctobre", "challenge")]
PRINTED = json.loads((SAMPLE / "expected.json").read_text(encoding="utf-8"))
PUBLISHED = ["mars-2026", "printemps-2026", "challenge-2025-t4", "challenge-2025"]


def sql(robot, statement, *values):
    with closing(sqlite3.connect(robot.spool / "ledger.sqlite3")) as ledger, ledger:
        return ledger.execute(statement, values).fetchall()


def old_mails(robot, topic, contest):
    """Before the upgrade, which compresses them."""
    query = "SELECT raw FROM outbox JOIN outgoing USING (id) WHERE topic = ? AND contest = ?"
    return [Sent(raw) for (raw,) in sql(robot, query, topic, contest)]


def forget_mails(robot, *topics):
    for topic in topics:
        sql(
            robot, "DELETE FROM outgoing WHERE id IN (SELECT id FROM outbox WHERE topic = ?)", topic
        )


def published(robot, contest):
    return robot.cli("results", contest, "--published", "--json").json


def as_json(results):
    return json.loads(results_json(results))


def essentials(results):
    """All that was public or mailed, the sentences aside."""
    lines = ("line", "call", "km", "verdict")
    logs = [
        log
        | {"records": [[record[name] for name in lines] for record in log["records"]]}
        | {"corrections": [correction["code"] for correction in log["corrections"]]}
        for log in results["logs"]
    ]
    names = ("rankings", "awards", "entries", "reports")
    return {"logs": logs} | {name: results[name] for name in names}
