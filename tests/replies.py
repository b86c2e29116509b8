"""Replies as mail clients lay them out, drawn from a seeded generator."""

import html
import re
import textwrap
from dataclasses import dataclass
from email.message import EmailMessage

OPENINGS = [
    "Le 31/03/2026 à 09:00, robot@example.org a écrit :",
    "On Tue, 31 Mar 2026 at 09:00, Robot <robot@example.org>\nwrote:",
    "-----Message d'origine-----\nDe : robot@example.org\nEnvoyé : mardi 31 mars\nObjet : Bilan",
    "________________________________\nDe : Robot <robot@example.org>\nÀ : Jean\nObjet : Bilan",
    "---- robot@example.org a écrit ----",
    "31.3.2026 robot@example.org kirjoitti:",
    "",
]
LINK_FORMS = ["{label}", "{label}<{url}>", "{label} <{url}>", "[{label}]({url})", "{label} [3]"]
PLACES = ["top", "inline", "bottom"]
_LINK = re.compile(r'<a href="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)


@dataclass
class Reply:
    raw: bytes
    is_marked: bool  # the quotation's end shows
    layout: str


def reply_to(mail, typed, random, sender="correcteur@example.org"):
    """`typed` gives the text at each of PLACES; `mail` has a `subject`, a `text` and an `html`."""
    form = random.choice(["plain", "plain", "flowed", "html"])
    opening = random.choice(OPENINGS)
    message = EmailMessage()
    message["From"], message["To"] = sender, "ccdmars@example.org"
    message["Subject"] = f"Re: {mail.subject}"
    if form == "html":
        body, style = _in_html(mail, typed, opening, random)
        message.set_content(body, "html")
    else:
        body, style = _in_text(mail, typed, opening, random, flowed=form == "flowed")
        message.set_content(body, cte="base64", params={"format": form} if form == "flowed" else {})
    is_marked = style.startswith((">", "blockquote", "gmail")) and "De :" not in opening
    return Reply(message.as_bytes(), is_marked and "----" not in opening, f"{form} {style}: {body}")


def html_as_text(markup, link_form):
    """As a client would, by other means than the robot's."""
    markup = markup.partition("<body")[2].partition(">")[2]
    markup = _LINK.sub(
        lambda link: (
            link_form.format(label=link[2], url=link[1]).replace("<", "&lt;").replace(">", "&gt;")
        ),
        markup,
    )
    markup = re.sub(r"</t[dh]>", " ", re.sub(r"</(p|h\d|pre)>", "\n", markup))
    return re.sub(r"\n{3,}", "\n\n", html.unescape(re.sub(r"<[^>]*>", "", markup))).strip()


def _in_text(mail, typed, opening, random, flowed):
    source = random.choice([mail.text, html_as_text(mail.html, random.choice(LINK_FORMS))])
    width = random.choice([None, 40, 65, 72, 76])
    mark = random.choice(["> ", ">", "", ""] if flowed else ["> ", "> ", ">", "", "", "| ", "\t"])
    is_comb, cuts_words = random.random() < 0.3, random.random() < 0.3
    paragraphs = []
    for paragraph in source.strip().split("\n\n"):
        lines = []
        for line in paragraph.split("\n"):
            first, *others = _wrapped(line, width, cuts_words)
            joint = f" \n{mark}" if flowed else "\n" if is_comb else f"\n{mark}"
            lines.append(mark + joint.join([first, *others]))
        paragraphs.append("\n".join(lines))
    cut = random.randrange(1, len(paragraphs))
    above, below = (f"\n{mark.strip()}\n".join(part) for part in _halves(paragraphs, cut))
    top, inline, bottom = (typed.get(place, "") for place in PLACES)
    return "\n\n".join(filter(None, [top, f"{opening}\n{above}", inline, below, bottom])), mark


def _wrapped(line, width, cuts_words):
    options = {"break_long_words": cuts_words, "break_on_hyphens": False}
    return textwrap.wrap(line, width or 10_000, **options) or [""]


def _in_html(mail, typed, opening, random):
    body = mail.html.partition("<body")[2].partition(">")[2].partition("</body>")[0]
    blocks = re.split(r"(?=<h2|<p )", body)
    above, below = map("".join, _halves(blocks, random.randrange(1, len(blocks))))
    top, inline, bottom = (_divs(typed.get(place, "")) for place in PLACES)
    style = random.choice(["blockquote", "gmail", "outlook", "bare"])
    if style in ("blockquote", "gmail"):
        above, below = (
            f'<blockquote class="a_quote">{part}</blockquote>' for part in (above, below)
        )
    head = _divs(opening)
    if style == "outlook":
        head = f'<hr><div id="divRplyFwdMsg">{head}</div>'
    quotation = f"{head}{above}{inline}{below}"
    if style == "gmail":
        quotation = f'<div class="gmail_quote">{quotation}</div>'
    return f"{top}<br>{quotation}{bottom}", style


def _halves(pieces, cut):
    return pieces[:cut], pieces[cut:]


def _divs(text):
    return "".join(f"<div>{html.escape(line) or '<br>'}</div>" for line in text.splitlines())
