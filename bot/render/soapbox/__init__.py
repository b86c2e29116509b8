"""Free text as it is published (CCD §9): an operator's remarks, and the correcteur's note."""

import re
from collections.abc import Iterable

from bot.formats.edi.writer_details import WriterDetails
from bot.render.privacy import HIDDEN, one_line
from bot.render.soapbox.boilerplate import without_boilerplate
from bot.render.soapbox.contact_details import says_something, without_contact_details
from bot.render.soapbox.header_details import HeaderDetails

# The correcteur must read it all, and the rulebook asks for "quelques lignes".
LONGEST_REMARKS = 2000
_MOST_LINES = 40


def public_remarks(text: str, headers: Iterable[WriterDetails] = ()) -> str:
    """Empty if nothing is left to say."""
    lines = [without_boilerplate(one_line(line)) for line in text.splitlines()]
    if not any(lines):
        return ""
    known = HeaderDetails(headers)
    lines = [known.hidden_in(without_contact_details(line)) for line in lines if line]
    return _shortened([line for line in lines if says_something(line)])


def public_note(text: str) -> str:
    """The end of a mailed note may be a signature, so it loses its contact details too."""
    lines = (without_contact_details(one_line(line)) for line in text.splitlines())
    kept = (line for line in lines if HIDDEN not in line or says_something(line))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(kept)).strip()


def _shortened(lines: list[str]) -> str:
    text = "\n".join(lines[:_MOST_LINES])
    if len(text) > LONGEST_REMARKS:
        cut = text[: LONGEST_REMARKS + 1]
        return f"{cut.rsplit(maxsplit=1)[0][:LONGEST_REMARKS]} {HIDDEN}"
    return f"{text} {HIDDEN}" if len(lines) > _MOST_LINES else text
