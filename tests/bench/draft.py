"""Time and memory of `refbot draft` on 100,000 records, against adif-io only reading them."""

import argparse
import random
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from tests.bench.score import check, run, summary

RECORDS = 100_000
MOST_TIMES_LIBRARY, MOST_MEGABYTES = 2, 300

LIBRARY = "import adif_io, sys; adif_io.read_from_file(sys.argv[1])"
REFBOT = """
import os, sys
from bot.cli import main
sys.stderr = open(os.devnull, "w")
sys.exit(main())
"""
QUARTER_END = datetime(2026, 9, 30, tzinfo=UTC)
# name: (days covered, bands, whether records have a full logger's fields)
LOGBOOKS = {
    "ten years, mostly HF": (3650, ["80m", "40m", "20m", "15m", "2m", "70cm"], True),
    "all in the quarter, with few fields": (90, ["2m", "70cm", "23cm"], False),
}


def write_logbook(path, days, bands, is_full):
    chance = random.Random(1)

    def letters(count, last="Z"):
        return "".join(chr(chance.randint(ord("A"), ord(last))) for _ in range(count))

    stations = [
        (
            f"{chance.choice(['F', 'F', 'G', 'DL'])}{chance.randint(1, 8)}{letters(3)}",
            f"JN{chance.randint(0, 3)}{chance.randint(3, 9)}{letters(2, 'X')}",
        )
        for _ in range(20_000)
    ]
    with path.open("w", encoding="utf-8") as file:
        file.write("A made-up logbook\n<ADIF_VER:5>3.1.4 <EOH>\n")
        for _ in range(RECORDS):
            moment = QUARTER_END - timedelta(seconds=chance.randrange(days * 86_400))
            call, locator = chance.choice(stations)
            fields = {
                "CALL": call,
                "QSO_DATE": f"{moment:%Y%m%d}",
                "TIME_ON": f"{moment:%H%M%S}",
                "BAND": chance.choice(bands),
                "MODE": "SSB",
                "GRIDSQUARE": locator,
            }
            if is_full:
                fields |= {"RST_SENT": "59", "RST_RCVD": "57", "NAME": "René", "TX_PWR": "50"}
                fields |= {"QTH": letters(8), "COMMENT": "Belle propagation", "QSL_SENT": "N"}
                fields |= {"STATION_CALLSIGN": "F5XYZ", "MY_GRIDSQUARE": "JN03RO"}
            file.write("".join(f"<{name}:{len(text)}>{text} " for name, text in fields.items()))
            file.write("<EOR>\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "logbook.adi")
        command = ("draft", path, "--quarter", "challenge-2026-t3")
        command += ("--call", "F5XYZ", "--department", "31")
        for name, shape in LOGBOOKS.items():
            write_logbook(path, *shape)
            print(f"{RECORDS:,} records, {name}: {path.stat().st_size / 1e6:.0f} MB", flush=True)
            # In turns, so that a busy spell of the machine slows both alike.
            pairs = [(run(LIBRARY, path), run(REFBOT, *command)) for _ in range(rounds)]
            library = summary("adif-io, best", [pair[0] for pair in pairs], min)
            ours = summary("refbot draft, best", [pair[1] for pair in pairs], min)
            met.append(check("times the library, CPU", ours.cpu / library.cpu, MOST_TIMES_LIBRARY))
            met.append(check("MB", ours.megabytes, MOST_MEGABYTES))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
