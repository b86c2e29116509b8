"""Logs for mai-2026, on 432 MHz and up, that agree with each other."""

from tests.samples import at, edi, qso

MAI = "mai-2026"
PARTNERS = ("F6BBB", "F1CCC", "F4DDD")


def own_log(call="F5AAA", band="432 MHz", hour="07", serial=1, **header):
    lines = [
        qso(other, f"{hour}{n}0", n, serial, day="260517") for n, other in enumerate(PARTNERS, 1)
    ]
    return edi(call, *lines, band=band, **header)


def partner_logs(call="F5AAA", band="432 MHz"):
    return {
        other: edi(other, qso(call, f"07{n}0", 1, n, day="260517"), band=band)
        for n, other in enumerate(PARTNERS, 1)
    }


def open_mai(robot):
    robot.configure(mailboxes=["ccdmai"])
    robot.now = at("2026-05-17T14:00")
    return robot


def send(robot, sender, *logs, **options):
    files = {f"log{n}.edi": log for n, log in enumerate(logs)}
    return robot.submit(sender, files, to="ccdmai", **options)


def standing(results):
    return sorted(
        (log["call"], log["band"]) for log in results["logs"] if log["call"] not in PARTNERS
    )
