"""What a mail holds: its files, its text, and what could not be taken out of it."""

from dataclasses import dataclass, field

from bot.limits import Limits
from bot.mail.reading.files import Attachment, Fault, FaultCode
from bot.mail.reading.mime import Part
from bot.mail.reading.quoting import Voices, separate
from bot.mail.reading.walk import Letter, Place, Walk

__all__ = ["Attachment", "Contents", "Fault", "FaultCode", "unpack", "unpack_file"]


@dataclass(frozen=True)
class Contents:
    files: list[Attachment] = field(default_factory=list)
    typed: str = ""  # by the sender, with nothing quoted and no signature: safe to obey
    forwarded: str = ""  # the bodies of forwarded mails
    whole_text: str = ""  # every body, quotations included
    faults: list[Fault] = field(default_factory=list)
    # Unquoted text below the signature or the quotation. A log may be pasted there, but it is
    # not sure enough to be the sender's for a command to be read from it.
    beneath: str = ""


def unpack(raw: bytes, limits: Limits) -> Contents:
    """Takes any bytes, in time and memory that the limits bound."""
    walk = Walk(limits)
    walk.mail(Part.of_mail(raw))
    return _contents(walk, *walk.letters)


def unpack_file(name: str, data: bytes, limits: Limits) -> Contents:
    """The same for a file on its own: a zip, a winmail.dat or an .eml is opened."""
    walk, own = Walk(limits), Letter("")
    walk.file(name, data, Place(own))
    return _contents(walk, own, *walk.letters)


def _contents(walk: Walk, own: Letter, *forwards: Letter) -> Contents:
    voices = _voices(own)
    others = [voice for letter in forwards for voice in _voices(letter)]
    return Contents(
        files=walk.haul.files,
        typed=_join([voice.typed for voice in voices]),
        beneath=_join([voice.beneath for voice in voices]),
        forwarded=_join(
            [voice.forwarded for voice in voices]
            + [text for voice in others for text in (voice.typed, voice.beneath, voice.forwarded)]
        ),
        whole_text=_join(walk.every_text),
        faults=walk.haul.faults,
    )


def _voices(letter: Letter) -> list[Voices]:
    """Apple Mail splits the text around each attachment, even in the middle of a quotation."""
    voices = []
    for number, text in enumerate(letter.texts):
        voices.append(separate(text, letter.subject))
        if voices[-1].interrupted:
            if letter.texts[number + 1 :]:
                voices[-1] = separate("\n".join(letter.texts[number:]), letter.subject)
            break
    return voices


def _join(texts: list[str]) -> str:
    return "\n\n".join(filter(None, texts))
