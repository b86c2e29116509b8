"""The text of an HTML body, with what it quotes marked by ">" as in a plain one.

Tags are found by a plain scan, as html.parser takes quadratic time on some broken markup
(test_html_text.py: test_html_parser_reads_unclosed_tags_again_and_again).
"""

import html
import re

_TAG = re.compile(r"<(?:!--|(/?)([a-zA-Z!?][^\s<>/]{0,40})([^<>]*)>)")
_HIDDEN = {name: re.compile(f"</{name}", re.I) for name in ("style", "script", "title", "xml")}
_COMMENT_END = re.compile("-->")
_BLOCKS = {"p", "div", "tr", "li", "pre", "table", "blockquote", "hr", "h1", "h2", "h3", "h4"}
# How webmails open the earlier mail. Unless a blockquote shows where it ends, all that follows
# is presumed quoted.
_EARLIER_MAIL = re.compile(
    r"gmail_quote|yahoo_quoted|divRplyFwdMsg|OLK_SRC_BODY_SECTION|protonmail_quote|zwchr"
)
PRESUMED_QUOTE = ">\xa0"
_PREPARED_MAIL = re.compile(r"""href ?= ?["']?(mailto:[^"'\s?]{0,300}\?[^"'\s]*)""", re.IGNORECASE)
_KEEPS_SPACE = re.compile(r"white-space:\s*pre", re.IGNORECASE)
_SPACES = re.compile(r"[ \t\r\n]+")
_ENDLESS_NUMBER = re.compile(r"&#\d{10,}")  # html.unescape raises on one
_DEEPEST_QUOTE = 10


def html_to_text(markup: str) -> str:
    markup = _ENDLESS_NUMBER.sub("", markup)
    writer, position = _TextWriter(), 0
    while tag := _TAG.search(markup, position):
        is_closing, name, attributes = bool(tag[1]), (tag[2] or "").lower(), tag[3] or ""
        writer.write(markup[position : tag.start()])
        if is_closing:
            writer.close(name)
        else:
            writer.open(name, attributes)
        position = tag.end()
        if not name:
            end = _COMMENT_END.search(markup, position)
            position = end.end() if end else len(markup)
        elif name in _HIDDEN and not is_closing and not attributes.endswith("/"):
            end = _HIDDEN[name].search(markup, position)
            position = end.start() if end else len(markup)
    writer.write(markup[position:])
    writer.end_line()
    return "\n".join(writer.lines)


class _TextWriter:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._pieces: list[str] = []
        self._blockquotes = 0
        self._in_earlier_mail = False
        self._blockquote_ends_it = False
        self._link = ""
        self._cells = 0  # opened so far in this table row
        # Word wraps each cell in a paragraph, which ends the line only if the cell holds more.
        self._break_pending = False
        self._verbatim_tag, self._verbatim_depth = "", 0

    def write(self, text: str) -> None:
        if self._break_pending and text.strip():
            self.end_line()
        if self._verbatim_depth:
            *complete, text = html.unescape(text).split("\n")
            for line in complete:
                self._pieces.append(line)
                self.end_line(even_empty=True)
        else:
            text = html.unescape(_SPACES.sub(" ", text))
            if not self._pieces or self._pieces[-1].endswith((" ", "\t")):
                text = text.lstrip(" ")
        if text:
            self._pieces.append(text)

    def open(self, name: str, attributes: str) -> None:
        if name == "br":
            self.end_line(even_empty=True)
        elif name in ("td", "th"):  # a pasted spreadsheet keeps its columns
            if self._cells:
                self._pieces.append("\t")
            self._cells += 1
            self._break_pending = False
        else:
            self._break_at(name)
        if name == "blockquote":
            self._blockquotes += 1
            if self._blockquote_ends_it and "quote" in attributes:
                self._in_earlier_mail = self._blockquote_ends_it = False
        elif name in _BLOCKS and not self._blockquotes and _EARLIER_MAIL.search(attributes):
            self.end_line()
            self._blockquote_ends_it = "_quote" in attributes and not self._in_earlier_mail
            self._in_earlier_mail = True
        elif name == "a" and (link := _PREPARED_MAIL.search(attributes)):
            self._link = html.unescape(link[1])
        if self._verbatim_depth:
            if name == self._verbatim_tag:
                self._verbatim_depth += 1
        elif name == "pre" or _KEEPS_SPACE.search(attributes):
            self._verbatim_tag, self._verbatim_depth = name, 1

    def close(self, name: str) -> None:
        self._break_at(name)
        if name == "blockquote" and self._blockquotes:
            self._blockquotes -= 1
            self.end_line(even_empty=True)  # or the next line would pass for its wrapped end
        elif name == "a" and self._link:  # as clients show it, so that a button stays a button
            self._pieces.append(f" <{self._link}>")
            self._link = ""
        if name == self._verbatim_tag and self._verbatim_depth:
            self._verbatim_depth -= 1

    def _break_at(self, name: str) -> None:
        if name in ("tr", "table", "blockquote"):
            self._cells = 0
        if name in _BLOCKS and self._cells:
            self._break_pending = bool(self._pieces) and self._pieces[-1] != "\t"
        elif name in _BLOCKS:
            self.end_line()

    def end_line(self, even_empty: bool = False) -> None:
        self._break_pending = False
        if self._pieces or even_empty:
            marks = "> " * min(self._blockquotes, _DEEPEST_QUOTE)
            marks += PRESUMED_QUOTE if self._in_earlier_mail else ""
            text = "".join(self._pieces).replace("\xa0", " ").replace(" \t", "\t").rstrip(" ")
            self.lines += [marks + line for line in text.splitlines() or [""]]
            self._pieces = []
