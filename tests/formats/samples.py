"""Small clean files, and ways to look at what was read of them."""

from msgspec.structs import replace

from bot.formats.files import read_file
from bot.render.wording import tell

RECORDS = [
    "260322;0715;F6ABC;1;59;001;57;012;;IN97FG;387;;N;;",
    "260322;0802;F1DEF/P;2;599;002;559;003;;JN19AA;30;;N;;",
    "260322;1003;G4GHI;1;55;003;53;104;;IO91WM;340;;N;;",
]
REMARK = "Très belle propagation, à bientôt"
REPORT = """\
3T;2026;F5XYZ;31;
144;100;200;150;450;50;40;1;40500;
432;0;3;2;5;2;4;3;90;
10;4;3;3;10;2;3;10;500;
Total;41090;
"""


def edi(records=RECORDS, remark=REMARK, **keys):
    """A key given as None is left out."""
    header = {
        "TName": "Concours de mars",
        "PCall": "F5XYZ",
        "PWWLo": "JN18DT",
        "PSect": "SINGLE",
        "PBand": "145 MHz",
        "SPowe": "50",
    } | keys
    lines = [f"{key}={value}" for key, value in header.items() if value is not None]
    lines += ["[Remarks]", remark, f"[QSORecords;{len(records)}]", *records]
    return "\n".join(["[REG1TEST;1]", *lines, ""])


def read(content, name="f5xyz.edi", *limits):
    """Also checks that each problem can be told in both languages."""
    reading = read_file(name, content.encode() if isinstance(content, str) else content, *limits)
    for problem in reading.problems:
        assert tell(problem, "fr") != tell(problem, "en")
    return reading


def log_of(content):
    (log,) = read(content).logs
    return log


def codes(reading):
    return [(problem.code, problem.line) for problem in reading.problems]


def meaning(log):
    """The log without what depends on its layout."""
    qsos = [replace(qso, line=0, text="") for qso in log.qsos]
    return replace(log, qsos=qsos, band_line=None, written_band="")


def figures(report):
    lines = [replace(line, line=0) for line in report.lines]
    return replace(report, file="", lines=lines, header_line=0, total_line=None)
