"""Small ADIF logbooks."""

HEADER = "Exported for a test\n<ADIF_VER:5>3.1.4 <EOH>\n"


def record(call="F6ABC", when="20260712 1830", **fields):
    """On 2 m, by F5XYZ in Toulouse. A field given as None is left out."""
    day, _, time = when.partition(" ")
    usual = {"CALL": call, "QSO_DATE": day, "TIME_ON": time, "BAND": "2m", "GRIDSQUARE": "JN18DT"}
    usual |= {"STATION_CALLSIGN": "F5XYZ", "MY_GRIDSQUARE": "JN03RO"}
    tags = [f"<{name}:{len(text)}>{text} " for name, text in (usual | fields).items() if text]
    return "".join(tags) + "<EOR>\n"


def logbook(*records):
    return (HEADER + "".join(records)).encode()
