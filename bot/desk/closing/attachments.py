"""The files attached to the correcteur's mails, and a diploma as a file.

Anyone can mail the robot a .lnk or a .js, and Gmail refuses a mail that holds one, even zipped.
So only the received files that look like logs are forwarded, under safe names.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from bot.formats.edi.framing import has_log
from bot.formats.files import read_file
from bot.formats.foreign import binary_format
from bot.formats.text import decode, is_binary
from bot.limits import MEGABYTE
from bot.render.csv import rankings_csv
from bot.render.letter import Attached
from bot.render.magazine import magazine_tables
from bot.render.wording import say
from bot.render.workbook import workbook
from bot.rules.contests.contest import Contest
from bot.rules.results import Award, Results

# Encoded, with the text, this stays under 10 MB, which even strict servers take.
ATTACHED_BYTES = 6 * MEGABYTE
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LIST_OF_LEFT_OUT = "NON-JOINTS.txt"
_TEXT_EXTENSIONS = ("edi", "txt", "csv", "log", "adi", "adif", "cbr")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)\d) *", re.IGNORECASE)
_HEAD = 4096


def digest_files(results: Results, received: Iterable[tuple[str, bytes]]) -> list[Attached]:
    name = results.contest.id
    files = [
        (f"{name}.xlsx", _XLSX, workbook(results)),
        (f"{name}.csv", "text/csv", rankings_csv(results)),
        (f"{name}-revue.txt", "text/plain", magazine_tables(results).encode("utf-8-sig")),
    ]
    for number, volume in enumerate(_volumes(forwarded(received)), 1):
        suffix = f"-{number}" if number > 1 else ""
        files.append((f"{name}-logs{suffix}.zip", "application/zip", volume))
    return files


def diploma_file(award: Award, contest: Contest, issued: date) -> Attached:
    from bot.render.diploma import diploma_name, diploma_pdf

    name = safe_name(diploma_name(award, contest))
    return name, "application/pdf", diploma_pdf(award, contest, issued)


def in_mails(files: list[Attached]) -> list[list[Attached]]:
    """Share out attachments among as many mails as it takes for none to be too large."""
    mails: list[list[Attached]] = [[]]
    for file in files:
        if mails[-1] and sum(len(data) for _, _, data in (*mails[-1], file)) > ATTACHED_BYTES:
            mails.append([])
        mails[-1].append(file)
    return mails


def safe_name(name: str) -> str:
    """Return a file's name without anything that could make it a path."""
    return re.sub(r"[^\w.()+ -]", "_", name)[-100:].strip(". ") or "corps-du-message.txt"


def _volumes(received: Iterable[tuple[str, bytes]]) -> Iterator[bytes]:
    """Yield the files as zip archives, each small enough for one mail."""
    pending = _with_distinct_names(received)
    entry = next(pending, None)
    while entry:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            while entry and buffer.tell() < ATTACHED_BYTES * 0.9:
                if buffer.tell() and buffer.tell() + len(entry[1]) > ATTACHED_BYTES:
                    break
                member = zipfile.ZipInfo(entry[0])
                member.external_attr = 0o644 << 16
                archive.writestr(member, entry[1], zipfile.ZIP_DEFLATED)
                entry = next(pending, None)
        yield buffer.getvalue()


def _with_distinct_names(files: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    seen: Counter[str] = Counter()
    for name, data in files:
        seen[name.lower()] += 1
        copy = seen[name.lower()]
        yield (f"{copy}/{name}" if copy > 1 else name), data


def forwarded(received: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    """Yield the text files that look like logs, unchanged, then a list of the files left out."""
    left_out = []
    for path, data in received:
        folder, slash, name = path.rpartition("/")
        if _is_log_like(name, data):
            yield f"{folder}{slash}{_text_name(name)}", data
        else:
            left_out.append(say("left-out-file", name=path, size=len(data)))
    if left_out:
        yield _LIST_OF_LEFT_OUT, "\r\n".join([say("left-out"), "", *left_out]).encode("utf-8-sig")


def _is_log_like(name: str, data: bytes) -> bool:
    head = decode(data[:_HEAD])
    if binary_format(data):
        return False
    if has_log(head) and not is_binary(head):  # this spares reading most files whole
        return True
    reading = read_file(name, data)
    if reading.logs or reading.report or reading.comment:
        return True
    return reading.kind != "other" and b"\0" not in data and not is_binary(head)


def _text_name(name: str) -> str:
    """Return a name with a single extension, a text file's: filters also refuse `log.js.txt`."""
    stem, _, extension = name.rpartition(".")
    if not stem or extension.lower() not in _TEXT_EXTENSIONS:
        stem, extension = name, "txt"
    if _WINDOWS_DEVICE.fullmatch(stem):
        stem = f"_{stem}"
    return f"{stem.replace('.', '_')}.{extension}"
