"""Makes this sample. Once format 2 is released, never run it again: the sample pins that format.

From the project's folder:
    PYTHONPATH=. python tests/spool/format-2/play.py
"""

import json
import tempfile
from pathlib import Path

from tests.robot import Robot
from tests.samples import edi, qso, report
from tests.servers.post import EmbeddedPost
from tests.spool.freeze import freeze

HERE = Path(__file__).parent
LOGS = {
    "F5AAA": [qso("F6BBB"), qso("F1CCC", "0710", 2, 1), qso("F4DDD", "0720", 3, 7)],
    "F6BBB": [qso("F5AAA"), qso("F1CCC", "0730", 2, 9), qso("F5AAA", "0740", 3, 4)],
    "F1CCC": [qso("F5AAA", "0710", 1, 2, "JN18DU"), qso("F6BBB", "0730", 2, 2)],
}
ORDERS = {
    "mars-2026": ["pénaliser F5AAA de 10 % : puissance", "note : Merci à tous.", "publier"],
    "challenge-2026-t1": ["publier"],
}

with EmbeddedPost() as post, tempfile.TemporaryDirectory() as folder:
    robot = Robot(post, Path(folder), mailboxes=("ccdmars", "challenge"))
    for call, lines in LOGS.items():
        robot.submit(call, {f"{call.lower()}.edi": edi(call, *lines, remarks="Belle ouverture")})
    robot.run("2026-04-02T08:00")
    for stations, call in enumerate(LOGS, 10):
        files = {f"{call.lower()}.txt": report(call, stations=stations)}
        robot.submit(call, files, to="challenge")
    robot.run("2026-04-16T08:00")
    printed = {}
    for contest, orders in ORDERS.items():
        robot.order("\n".join(orders), contest)
        printed[contest] = robot.cli("results", contest, "--published", "--json").json
        assert printed[contest]["rankings"]
    freeze(robot.spool, HERE)
    (HERE / "expected.json").write_text(json.dumps(printed, ensure_ascii=False) + "\n", "utf-8")
