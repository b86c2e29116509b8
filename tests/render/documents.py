"""Results for the documents' tests: a few stations set by hand, and simulated contests."""

from datetime import UTC, datetime
from functools import cache
from random import Random

from bot.demo.simulator.contest import simulate
from bot.formats.files import read_file
from bot.formats.log import Log, Qso
from bot.formats.report import BandLine, Report
from bot.radio.callsign import station_of
from bot.rules.challenge.reports import report_results
from bot.rules.contests.calendar import Calendar
from bot.rules.logs.placement import place
from bot.rules.scores.adjudicate import final_results
from bot.rules.scores.rulings import Rulings

CALENDAR = Calendar()
NOW = datetime(2026, 6, 1, 10, tzinfo=UTC)
MARKUP = '<img src=x onerror="alert(1)"><script>alert(2)</script>'
FORMULA = '=SUM(1;2)\t"a"\r\n+3'
PRIVATE = ("Tartempion", "rue des Lilas", "@example.org", "06 39 98", "063998", "www.")


def qso(call, locator, serial=1, received=1, minute=0, text=""):
    return Qso(
        line=40 + serial,
        text=text or f"{call};{locator}",
        minute=minute,
        call=call,
        station=station_of(call),
        mode="1",
        sent_report="59",
        sent_serial=serial,
        received_report="59",
        received_serial=received,
        exchange="",
        locator=locator,
    )


def log(call, locator, qsos, band="432", part=1, **fields):
    station = station_of(call)
    names = {"file": f"{station}.edi", "call": call, "station": station}
    return Log(**names, locator=locator, band=band, part=part, qsos=qsos, **fields)


def results_of(logs, contest_id="mai-2026", **rulings):
    """Each QSO's minute is counted from the start of its part."""
    contest = CALENDAR.get(contest_id)
    for log in logs:
        for line in log.qsos:
            line.minute += contest.part(log.part).minutes.start
    return final_results(logs, contest, Rulings(**rulings))


def small_contest(**rulings):
    """IN97FG to JN18NT is 387 km. F1BBB miscopies a serial on 1296 MHz."""
    rig = {"transmitter": "IC-9700", "antenna": "21 él.", "department": "01", "watts": 50}
    logs = [
        log("F5AAA/P", "IN97FG", [qso("F1BBB", "JN18NT")], claimed_points=400, **rig),
        log("F5AAA/P", "IN97FG", [qso("F1BBB", "JN18NT")], "1296", claimed_points=387, watts=10),
        log("F1BBB", "JN18NT", [qso("F5AAA/P", "IN97FG")], watts=0.5, remarks="Belle tropo"),
        log("F1BBB", "JN18NT", [qso("F5AAA/P", "IN97FG", 1, 77, text="son 077")], "1296", watts=5),
        log("F6KCC", "JN18NT", [qso("F4DDD", "IN97FG")], category="multi", watts=120),
        log("F8EEE", "JN18NT", [qso("F4FFF", "IN97FG")], checklog=True),
    ]
    return results_of(logs, **rulings)


def untidy_contest():
    """Markup, formulas and personal details, in every field that a log leaves free."""
    remark = f"{FORMULA} Tartempion, 3 rue des Lilas, t@example.org, 06 39 98 12 34 {MARKUP}"
    calls = ["F4DDD", MARKUP.upper(), "T@EXAMPLE.ORG", "TARTEMPION", "0639981234", FORMULA]
    qsos = [qso(call, "IN97FG", n, text=remark) for n, call in enumerate(calls, 1)]
    qsos[0].sent_report, qsos[0].sent_serial = "Tartempion", 639981234
    logs = [
        log("F1BBB", "JN18NT", qsos, antenna=MARKUP, transmitter=FORMULA, remarks=remark),
        log(
            "F5AAA",
            "JN18NT",
            [qso("F4DDD", "IN97FG")],
            antenna="t@example.org www.example.org",
            transmitter="W" * 40 + " 06 39 98 12 34",
            receiver="<r>&</r>",
        ),
    ]
    return results_of(logs)


@cache
def simulated(contest_id, stations=20, qsos=15):
    contest = CALENDAR.get(contest_id)
    files = simulate(contest, stations=stations, qsos_per_station=qsos, seed=3)
    read = (log for file in files for log in read_file(file.name, file.data).logs)
    logs = [placed for log in read for placed in place(log, contest)[0]]
    return final_results(logs, contest, Rulings())


def report(call, department, quarter, bands):
    """`bands` maps a band to its three months, its departments and its squares."""
    lines = [
        BandLine(
            line=number, band=band, months=values[:3], departments=values[3], squares=values[4]
        )
        for number, (band, values) in enumerate(bands.items(), 2)
    ]
    return Report(
        file=f"{call}.txt",
        call=call,
        station=station_of(call),
        year=2026,
        quarter=quarter,
        department=department,
        lines=lines,
        comment="Tartempion, 3 rue des Lilas",
    )


@cache
def quarter(number):
    """F5AAA leads with 40,500 points on 144 MHz; F1ZZZ reports in the first quarter alone."""
    random = Random(number)
    reports = [report("F5AAA", "01", number, {"144": (150, 150, 150, 50, 40)})]
    for index, call in enumerate(["F1BBB", "F4CCC", "F6DDD", "F8EEE", "F-12345", "F1ZZZ"]):
        bands = {band: tuple(random.choices(range(3, 9), k=5)) for band in ("144", "432", "10G")}
        if call != "F1ZZZ" or number == 1:
            reports.append(report(call, "01" if index < 2 else "2A", number, bands))
    return report_results(reports, CALENDAR.get(f"challenge-2026-t{number}"))


@cache
def year():
    reports = [scored.report for number in (1, 2, 3, 4) for scored in quarter(number).reports]
    return report_results(reports, CALENDAR.get("challenge-2026"))
