import re

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.formats.files import read_pasted
from bot.formats.problem import has_error
from tests.formats.samples import RECORDS, REPORT, edi, figures, log_of, meaning, read

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
names = st.sampled_from(["f5xyz.edi", "f5xyz.txt", "f5xyz.inf"]) | st.text(max_size=12)
line_ends = st.sampled_from(["\n", "\r\n", "\r"])
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
pieces = st.sampled_from(
    [*';,\t "\n\r=[]-²٣\x0c\u2028', "", "9" * 5000, "Total", "[END]", "[REG1TEST;1]", "F6ABC", "4T"]
)


@st.composite
def damaged(draw, clean):
    text = draw(st.sampled_from(clean))
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.integers(0, 12))
        text = text[:start] + draw(pieces | st.text(max_size=4)) + text[end:]
    return text


@seeded
@given(names, st.binary(max_size=200) | damaged([edi(), REPORT]), st.binary(max_size=4))
def test_any_bytes_give_a_result_or_a_reason(name, content, prefix):
    reading = read(prefix + (content.encode() if isinstance(content, str) else content), name)
    assert reading.logs or reading.report or reading.comment or has_error(reading.problems)
    assert not (reading.report and has_error(reading.problems))
    assert not (name.endswith(".edi") and reading.kind == "other")


@seeded
@given(damaged([edi(), REPORT]))
def test_line_numbers_point_at_their_lines(text):
    lines = re.split("\r\n|\r|\n", text)
    for reading in (read(text), *read_pasted(text)):
        assert all(1 <= (problem.line or 1) <= len(lines) for problem in reading.problems)
        for qso in (qso for log in reading.logs for qso in log.qsos):
            digits = re.sub("[^0-9]", "", qso.text)
            assert re.sub("[^0-9]", "", lines[qso.line - 1]).startswith(digits)


@seeded
@given(damaged([RECORDS[1]]).filter(lambda line: not re.search("[\r\n[]", line)))
def test_a_damaged_record_costs_no_other(record):
    qsos, clean = log_of(edi([RECORDS[0], record, RECORDS[2]])).qsos, log_of(edi()).qsos
    assert (qsos[0], qsos[-1]) == (clean[0], clean[-1])


words = st.lists(
    st.sampled_from(
        [
            *" .,-/+()<>x",
            "10",
            "500",
            "0",
            "W",
            "kW",
            "dBm",
            "PAR",
            "de",
            "plus",
            "env",
            "MHz",
            "cm",
        ]
    ),
    max_size=10,
).map("".join)


@seeded
@given(st.sampled_from(["SPowe", "PBand", "PSect", "PCall"]), words)
def test_any_free_text_gives_a_value_or_a_problem(key, text):
    reading = read(edi(**{key: text}))
    assert reading.problems or reading.logs[0].watts


@seeded
@given(st.integers(0, 4), st.text("0123456789", min_size=1, max_size=3), st.sampled_from("-/. :"))
def test_no_line_of_figures_is_dropped_unnamed(place, figure, mark):
    lines = REPORT.splitlines()
    lines.insert(place + 1, mark.join(["1296", *[figure] * 8]))
    reading = read("\n".join(lines), "f5xyz.txt")
    read_lines = [line.line for line in reading.report.lines] if reading.report else []
    assert place + 2 in read_lines + [problem.line for problem in reading.problems]


def untidy(draw, text):
    """The same cells, saved and padded in another way."""
    pad = st.sampled_from(["", " ", "\N{NO-BREAK SPACE}"])
    end, lines = draw(line_ends), []
    for line in text.splitlines():
        if ";" in line:
            line = draw(st.sampled_from([str.lower, str.upper]))(line)
            line = line.replace(";", f"{draw(pad)};{draw(pad)}") + ";" * draw(st.integers(0, 2))
        lines += [""] * draw(st.integers(0, 1)) + [line]
    return end.join(lines).encode(draw(encodings))


@settings(seeded, max_examples=50)
@given(st.data())
def test_untidy_files_equal_the_clean_ones(data):
    assert meaning(log_of(untidy(data.draw, edi()))) == meaning(log_of(edi()))
    report = read(untidy(data.draw, REPORT), "f5xyz.txt").report
    assert figures(report) == figures(read(REPORT, "f5xyz.txt").report)
