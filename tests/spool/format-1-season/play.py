"""Makes this sample: a season played by release 37c0470, on logs that later rules judge otherwise.

From a checkout of that release, with its own Python:
    PYTHONPATH=.:THIS_CHECKOUT/tests/spool python THIS_CHECKOUT/tests/spool/format-1-season/play.py
"""

import json
import re
import tempfile
from pathlib import Path

from freeze import freeze

from tests.robot import Robot
from tests.samples import LOCATORS, edi, qso, report
from tests.servers.post import EmbeddedPost

HERE = Path(__file__).parent
MAILBOXES = ("ccdmars", "ccdavril", "ccdmai", "ccdoctobre", "challenge", "printemps")
CONTESTS = """
[contests.printemps]
name = "Concours de printemps"
mailboxes = ["printemps"]
multiplier = "none"
deadline = "second-monday"
parts = [{ start = 2026-03-29T06:00:00Z, end = 2026-03-29T12:00:00Z, bands = ["144"] }]
"""
LOCATORS |= {"F4ZZA": "JN25KS", "F8PPP": "JN09AA", "F6LLL": "IN88HH", "F1NNN": "JN33OO"}
expected = {}


def worked(call, others, day):
    """Lines that agree with those of the others. Serials follow the order of LOCATORS."""
    number = {name: index for index, name in enumerate(LOCATORS, 1)}
    return [
        qso(other, f"07{number[call] + number[other]:02}", number[other], number[call], day=day)
        for other in others
        if other != call
    ]


def send(robot, call, lines, to, **header):
    name = f"{call.lower()}-{header.get('band', '144').split()[0]}.edi"
    robot.submit(call, {name: edi(call, *lines, **header)}, to=to)


def decide(robot, contest, *orders, files=None):
    answer = robot.order("\n".join(orders), contest, files)
    taken = robot.cli("decisions", contest, "--json").json["decisions"]
    assert taken[-1]["order"] == orders[-1].split(" :")[0], answer[0].text
    return taken[-1]["number"]


def keep(robot, name, contest):
    page = (robot.spool / "public" / contest / "index.html").read_text()
    tables = re.findall(r"<tbody>.*?</tbody>", page, re.DOTALL)
    expected[name] = robot.results(contest) | {"tables": tables}


def march(robot):
    """Published, amended, amended again and that undone."""
    calls = ["F5AAA", "F6BBB", "F1CCC", "F4DDD", "F5KEE", "G4FFF", "F4ZZA", "F8PPP", "F6LLL"]
    logs = {call: worked(call, calls, "260322") for call in calls}
    logs["F5AAA"][0] = logs["F5AAA"][0].replace(";001;;", ";O01;;")  # the letter
    logs["F5AAA"] += [qso("F1NNN", "0800", 20, 5), qso("F6BBB", "0810", 21, 30)]
    logs["G4FFF"][1] = logs["G4FFF"][1].replace("IN97FG", "IN97FH")
    logs["G4FFF"][2] = logs["G4FFF"][2].replace(";006;;", ";OO6;;")
    logs["F1CCC"] += ["260322;0900;ERROR;;;;;;;;0;;;;", qso("F1NNN", "1300", 20, 9)]
    logs["F8PPP"][2] = logs["F8PPP"][2].replace(";008;;", ";O08;;")
    headers = {
        "F5AAA": {"SPowe": "50W ERP 1000W", "RPoCo": "75011"},
        "F6BBB": {"SPowe": "QRP 5", "PSect": "2 opérateurs", "remarks": "Pluie toute la matinée"},
        "F1CCC": {"SPowe": "40 dBm", "PSect": "Mono-op, membre du club", "PWWLo": "JN03CC"},
        "F4DDD": {"PSect": "Single, no check", "SPowe": "10"},
        "F4ZZA": {"PCall": "F4ZZA P"},
        "G4FFF": {"band": "28 MHz"},
    }
    send(robot, "F5KEE", logs["F5KEE"], "ccdmars")
    del logs["F5KEE"][0]  # only its first version confirms F5AAA
    for call in calls[:-2]:
        send(robot, call, logs[call], "ccdmars", **headers.get(call, {}))
    paper = {"f8ppp.edi": edi("F8PPP", *logs["F8PPP"], SPowe="100W PAR 2kW")}
    decide(robot, "mars-2026", "saisir, reçu le 22/03/2026 : log papier", files=paper)
    robot.run("2026-03-29T14:00")
    for call in calls[:3]:
        send(robot, call, worked(call, calls[:3], "260329"), "printemps", SPowe="10W ERP 80W")
    robot.run("2026-03-31T08:00")
    send(robot, "F6LLL", logs["F6LLL"], "ccdmars")
    robot.run("2026-04-01T08:00")
    decide(robot, "mars-2026", "annuler le QSO F8PPP 144 ligne 10 : douteux", "publier")
    keep(robot, "mars-2026 first", "mars-2026")
    robot.run("2026-04-02T08:00")
    decide(robot, "mars-2026", "pénaliser F5KEE de 10 % : puissance", "publier")
    keep(robot, "mars-2026", "mars-2026")
    robot.run("2026-04-03T08:00")
    last = decide(robot, "mars-2026", "admettre F6LLL : retard excusé", "publier")
    decide(robot, "mars-2026", *(f"annuler la décision {last - back} : erreur" for back in (0, 1)))
    robot.run("2026-04-08T08:00")
    decide(robot, "printemps-2026", "publier")
    keep(robot, "printemps-2026", "printemps-2026")


def april(robot):
    """Closed and not published, with nothing that later rules judge otherwise."""
    robot.run("2026-04-19T14:00")
    calls = ["F5AAA", "F6BBB", "F1CCC"]
    for call in calls:
        lines = [line.replace(";1;59;", ";2;59;") for line in worked(call, calls, "260419")]
        send(robot, call, lines, "ccdavril")
    robot.run("2026-04-28T08:00")
    robot.run("2026-04-29T08:00")
    decide(robot, "avril-cw-2026", "pénaliser F6BBB de 5 % : puissance")
    keep(robot, "avril-cw-2026", "avril-cw-2026")


def may(robot):
    """Closed and not published, with a ghost log and a decision of each kind."""
    robot.run("2026-05-17T14:00")
    calls = ["F5AAA", "F6BBB", "F1CCC", "F4DDD", "F5KEE", "G4FFF"]
    logs = {call: worked(call, calls, "260517") for call in calls}
    logs["F6BBB"][0] = logs["F6BBB"][0].replace("JN18DT", "JN18DU")
    send(robot, "F5AAA", logs["F5AAA"], "ccdmai", band="1296 MHz")
    for call in calls:
        header = {"PWWLo": "JN06RM"} if call == "F5KEE" else {}
        send(robot, call, logs[call], "ccdmai", band="432 MHz", **header)
    send(robot, "F1CCC", logs["F1CCC"][:2], "ccdmai", band="432 MHz")
    for band in ("1296 MHz", "2320 MHz"):
        send(robot, "F4DDD", [qso("F1NNN", day="260517")], "ccdmai", band=band)
    for sender in ("ami", "inconnu"):
        log = edi("G4FFF", *logs["G4FFF"], band="432 MHz")
        robot.submit(sender, {"g4fff.edi": log}, to="ccdmai")
    held = [mail["receipt"] for mail in robot.cli("status", "--json").json["held"]]
    orders = [
        f"accepter le reçu {held[0]}",
        f"refuser le reçu {held[1]}",
        f"revenir au reçu {held[0] - 7}",
        "annuler le QSO F1CCC 432 ligne 11",
        "rétablir le QSO F6BBB 432 ligne 10",
        "annuler la correction de F5KEE 432",
        "annuler le log de F4DDD 1296",
        "log de contrôle F4DDD 2320",
        "catégorie F1CCC multi",
        "classe F6BBB A",
        "département F4DDD 77",
        "adresse F6BBB nouvelle@example.org",
        "pénaliser F1CCC de 100 points",
        "proposer la disqualification de F5KEE",
        "confirmer la disqualification de F5KEE",
    ]
    decide(robot, "mai-2026", *(f"{order} : vérifié" for order in orders))
    robot.run("2026-05-27T08:00")
    robot.run("2026-05-28T08:00")
    robot.order("bilan", "mai-2026")
    keep(robot, "mai-2026", "mai-2026")


def quarter(robot, number, sent, closed):
    robot.run(sent)
    contest = f"challenge-2025-t{number}"
    files = {
        f"{call.lower()}.txt": report(call, number, 2025, stations=10 * number + index)
        for index, call in enumerate(["F5AAA", "F6BBB", "F1CCC", "G4FFF"])
    }
    files["f4zza.txt"] = report("F4ZZA P", number, 2025, "69")
    for name, data in files.items():
        robot.submit(name.removesuffix(".txt"), {name: data}, to="challenge")
    robot.run(closed)
    if number == 3:
        decide(robot, contest, "exclure G4FFF : article 12")
    if number == 4:
        decide(robot, contest, "publier")
        keep(robot, contest, contest)
        decide(robot, "challenge-2025", "publier")
        keep(robot, "challenge-2025", "challenge-2025")


def october(robot):
    """Open, with headers that later readers take otherwise, and an extension that has ended."""
    robot.run("2026-10-18T14:00")
    calls = ["F5AAA", "F6BBB", "F1CCC", "F4ZZA", "F4DDD"]
    logs = {call: worked(call, calls, "261018") for call in calls}
    decide(robot, "octobre-2026", "prolonger F6BBB jusqu’au 30/11/2026 : panne")
    send(robot, "F5AAA", logs["F5AAA"], "ccdoctobre", band="1296 MHz")
    headers = {"F4ZZA": {"PCall": "F4ZZA P"}, "F4DDD": {"PCall": "F4DDD F5AB"}}
    for call in calls:
        send(robot, call, logs[call], "ccdoctobre", band="432 MHz", **headers.get(call, {}))
    robot.run("2026-10-19T14:00")
    expected["octobre-2026"] = robot.results("octobre-2026")


with EmbeddedPost() as post, tempfile.TemporaryDirectory() as folder:
    settings = {"mailboxes": MAILBOXES, "since": "2025-01-01", "top": 'contests = "own.toml"'}
    robot = Robot(post, Path(folder), **settings)
    (robot.path.parent / "own.toml").write_text(CONTESTS)
    quarter(robot, 1, "2025-04-02T08:00", "2025-04-16T08:00")
    quarter(robot, 2, "2025-07-02T08:00", "2025-07-16T08:00")
    quarter(robot, 3, "2025-10-02T08:00", "2025-10-16T08:00")
    quarter(robot, 4, "2026-01-02T08:00", "2026-01-16T08:00")
    robot.run("2026-03-22T14:00")
    for story in (march, april, may, october):
        story(robot)
    freeze(robot.spool, HERE)
    (HERE / "expected.json").write_text(json.dumps(expected, ensure_ascii=False) + "\n")
