"""The walk through a mail's parts, forwards and archives."""

import re
from dataclasses import dataclass, field, replace

from bot.limits import MEGABYTE, Limits
from bot.mail.reading.archives import winmail, wrappers, zips
from bot.mail.reading.archives.uuencode import take_uuencoded
from bot.mail.reading.body import body_text, without_pictures
from bot.mail.reading.files import Haul, is_picture
from bot.mail.reading.headers import Headers
from bot.mail.reading.mime import Part

_MAIL_TYPES = ("message/rfc822", "message/global")
_CLUTTER_TYPE = re.compile(
    r"application/((x-)?pkcs7-signature|pgp-(signature|keys|encrypted))|text/((x-)?vcard|directory)"
    r"|text/(rfc822-headers|watch-html|x-amp-html)|message/.*(-status|-notification|-headers)"
)
_CLUTTER_PATH = re.compile(
    r"(^|[/\\])(__MACOSX[/\\].*|\.DS_Store|Thumbs\.db|desktop\.ini|smime\.p7s|signature\.asc)$"
    r"|\.vcf$",
    re.IGNORECASE,
)
_CLUTTER_START = (wrappers.APPLE_DOUBLE, b"BEGIN:VCARD", b"-----BEGIN PGP SIGNATURE")
_DOCUMENT_NAME = re.compile(r"\.(xls[xmb]|docx|pptx|od[stp]|numbers|pages)$", re.IGNORECASE)
_LARGEST_LOGO = 100_000  # a larger picture in the text may be a photo of a paper log
_MOST_TEXT = 5 * MEGABYTE
_MOST_LINES_AND_TAGS = 300_000
_HTML = Headers(b"Content-Type: text/html")


@dataclass
class Letter:
    """The body of one mail, the outer one or a forwarded one."""

    subject: str
    texts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Place:
    letter: Letter
    depth: int = 0
    related: bool = False  # among the things that an HTML body shows

    def deeper(self) -> "Place":
        return replace(self, depth=self.depth + 1)


class Walk:
    def __init__(self, limits: Limits) -> None:
        self.haul = Haul(limits)
        self.letters: list[Letter] = []
        self.every_text: list[str] = []
        self._text_left = max(_MOST_TEXT, limits.file_mb * MEGABYTE)
        self._lines_left = max(_MOST_LINES_AND_TAGS, 10 * limits.qsos_per_log)
        self._copies_left = 2 * limits.mail_mb * MEGABYTE

    def mail(self, mail: Part, depth: int = 0) -> None:
        letter = Letter(mail.headers.text("subject"))
        self.letters.append(letter)
        # A forward and the multipart that holds its files are one level, not two.
        self._part(mail, Place(letter, depth - 1 if depth and mail.is_multipart else depth))

    def file(self, name: str, data: bytes, place: Place) -> None:
        if _CLUTTER_PATH.search(name[-300:]) or data.startswith(_CLUTTER_START):
            return
        if zips.is_zip(data) and not _DOCUMENT_NAME.search(name):
            self._zip(name, data, place)
        elif data.startswith(winmail.SIGNATURE):
            self._winmail(name, data, place)
        elif data.startswith(wrappers.APPLE_SINGLE):
            if (fork := wrappers.data_fork(data)) and self._may_copy(name, data, place):
                self.file(name, fork, place.deeper())
        elif signed := wrappers.signed_content(data):
            if self._may_copy(name, data, place):
                self._part(Part.of_mail(signed), place.deeper())
        elif name.lower().endswith(".eml") and "from" in (mail := Part.of_mail(data)).headers:
            if self._may_copy(name, data, place):
                self.mail(mail, place.depth + 1)
        else:
            self.haul.add(name, data)

    def _part(self, part: Part, place: Place) -> None:
        if part.is_multipart:
            self._multipart(part, place)
        elif part.type in _MAIL_TYPES:
            self._forward(part, place)
        elif _is_body(part):
            self._text(part.headers, part.content(), place)
        elif not _CLUTTER_TYPE.fullmatch(part.type):
            data = part.content()
            if not (_is_embedded_picture(part, place) and len(data) <= _LARGEST_LOGO):
                self.file(part.name, data, place)

    def _multipart(self, part: Part, place: Place) -> None:
        if not self.haul.may_open(part.name, place.depth):
            return
        inside = replace(place.deeper(), related=part.type == "multipart/related")
        versions: list[tuple[bool, Letter]] = []
        for child in part.children():
            if not self.haul.may_visit():
                break
            if part.type == "multipart/alternative":  # each version may hold files of its own
                inside = replace(inside, letter=Letter(place.letter.subject))
                versions.append((child.type == "text/plain", inside.letter))
            self._part(child, inside)
        if written := [version for version in versions if "".join(version[1].texts).strip()]:
            place.letter.texts += max(written, key=lambda version: version[0])[1].texts

    def _forward(self, part: Part, place: Place) -> None:
        data = part.content() if part.encoding else b""
        if not self._may_copy(part.name, data, place):
            return
        mail = Part.of_mail(data) if part.encoding else part.enclosed()
        if part.name and not any(name in mail.headers for name in ("from", "content-type", "date")):
            self.file(part.name, part.content(), place.deeper())  # a file under the wrong type
        else:
            self.mail(mail, place.depth + 1)

    def _may_copy(self, name: str, data: bytes, place: Place) -> bool:
        """Each decoded layer stays in memory while the next is read, so their sum is bounded."""
        if len(data) > self._copies_left:
            self.haul.fault("nesting-too-deep", name)
            return False
        self._copies_left -= len(data)
        return self.haul.may_open(name, place.depth)

    def _text(self, headers: Headers, data: bytes, place: Place) -> None:
        if headers.keyword("content-type") == "text/html":
            data = without_pictures(data)
        elif b"begin " in data:
            data, files = take_uuencoded(data, most=max(0, self.haul.items_left))
            for name, content in files:
                if self.haul.may_visit():
                    self.file(name, content, place)
        lines = max(data.count(b"\n"), data.count(b"\r")) + data.count(b"<") // 2
        if len(data) > self._text_left or lines > self._lines_left:
            self.haul.fault("file-too-large")
            return
        self._text_left -= len(data)
        text = body_text(headers, data)
        self._lines_left -= max(lines, text.count("\n"))
        if self._lines_left < 0:  # line ends can hide in entities and charsets
            self.haul.fault("file-too-large")
            return
        self.every_text.append(text)
        place.letter.texts.append(text)

    def _zip(self, name: str, data: bytes, place: Place) -> None:
        if zips.most_members(data) > self.haul.items_left:
            self.haul.fault("too-many-files", name)
            return
        try:
            archive = zips.Zip(data)
        except zips.UNREADABLE:
            self.haul.fault("archive-unreadable", name)
            return
        if archive.is_document:
            self.haul.add(name, data)
        elif self.haul.may_open(name, place.depth):
            for member in archive.members:
                if self.haul.may_visit() and (content := self._unzip(name, archive, member)):
                    self.file(*content, place.deeper())

    def _unzip(self, name: str, archive: zips.Zip, member: zips.Member) -> tuple[str, bytes] | None:
        path = zips.member_path(member)
        if _CLUTTER_PATH.search(path[-300:]):
            return None
        if zips.is_encrypted(member):
            self.haul.fault("archive-encrypted", name)
        elif self.haul.may_unzip(name, path, member.file_size):
            try:
                return path, archive.read(member)
            except zips.UNREADABLE:
                self.haul.fault("archive-unreadable", name)
        return None

    def _winmail(self, name: str, data: bytes, place: Place) -> None:
        if not self._may_copy(name, data, place):
            return
        packed = winmail.read_winmail(data)
        if packed.damaged:
            self.haul.fault("archive-unreadable", name or "winmail.dat")
        if not "".join(place.letter.texts).strip() and (packed.plain or packed.html):
            self._text(Headers(b"") if packed.plain else _HTML, packed.plain or packed.html, place)
        for file in packed.files:
            if file.data is None or not self.haul.may_visit():
                continue
            inside = place.deeper()
            if file.data.startswith(winmail.SIGNATURE):  # a forwarded mail: its text is another's
                inside = replace(inside, letter=Letter(""))
                self.letters.append(inside.letter)
            if not (file.embedded and is_picture(file.name) and len(file.data) <= _LARGEST_LOGO):
                self.file(file.name, file.data, inside)


def _is_body(part: Part) -> bool:
    textual = part.type in ("text/plain", "text/html") or part.type.startswith("multipart/")
    return textual and not part.name and part.headers.keyword("content-disposition") != "attachment"


def _is_embedded_picture(part: Part, place: Place) -> bool:
    if not (part.type.startswith("image/") or is_picture(part.name)):
        return False
    shown = part.headers.keyword("content-disposition") != "attachment"
    return place.related or (shown and "content-id" in part.headers)
