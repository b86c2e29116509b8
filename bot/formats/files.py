"""The way in: any bytes give a Reading. The content decides the format, not the name."""

from bot.formats import filenames
from bot.formats.edi.framing import has_log
from bot.formats.edi.reader import read_logs
from bot.formats.problem import error
from bot.formats.reading import Reading
from bot.formats.text import decode
from bot.limits import Limits

_DEFAULT_LIMITS = Limits()


def read_file(name: str, data: bytes, limits: Limits = _DEFAULT_LIMITS) -> Reading:
    text = decode(data)
    if has_log(text):
        reading = read_logs(name, text, limits)
        reading.problems += filenames.log_name_problems(name, reading.call)
        return reading
    return Reading(file=name, kind="other", problems=[error(name, None, "format-unknown")])
