"""What is composed is read back with Python's own parser, which shares no code with ours."""

import email
import email.policy
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.mail.smtp.compose import compose

DATE = datetime(2026, 3, 15, 13, 0, tzinfo=UTC)
USUAL = {
    "sender": "robot@example.org",
    "recipient": "f5axp@example.org",
    "subject": "Log accepté",
    "text": "Reçu.\n",
    "message_id": "<receipt-7@example.org>",
    "date": DATE,
    "auto_submitted": "auto-replied",
}
TRICKS = ["\r\n", "\n", "\r", "\0", "Bcc: x@example.org", "=?utf-8?q?a?=", "--=_mixed", '"', " "]
user_text = st.lists(st.sampled_from(TRICKS) | st.text(max_size=40), max_size=8).map("".join)


def composed(**changes):
    raw = compose(**USUAL | changes)
    assert raw.isascii()
    for line in raw.split(b"\r\n"):
        assert len(line) <= 998
        assert not {0, 10, 13} & set(line)
    return email.message_from_bytes(raw.replace(b"\r\n", b"\n"), policy=email.policy.default)


def test_a_full_mail_reads_back():
    name = "résultats « été » " * 9 + ".csv"
    mail = composed(
        sender="Robot « THF », REF <robot@example.org>",
        html="<p>Reçu.</p>\n",
        in_reply_to="<2@example.org>",
        references=["<1@example.org>", "<2@example.org>"],
        reply_to="ccdmars@example.org",
        headers={"X-Refbot-Kind": "receipt"},
        attachments=[(name, "text/csv; charset=utf-8", b"a\r\nb\n\xff")],
    )
    assert mail["From"].addresses[0].display_name == "Robot « THF », REF"
    assert (mail["Subject"], mail["Date"].datetime) == ("Log accepté", DATE)
    assert (mail["Auto-Submitted"], mail["X-Refbot-Kind"]) == ("auto-replied", "receipt")
    assert (mail["Reply-To"], mail["In-Reply-To"]) == ("ccdmars@example.org", "<2@example.org>")
    assert mail["References"] == "<1@example.org> <2@example.org>"
    assert mail.get_body(["plain"]).get_content() == "Reçu.\n"
    assert mail.get_body(["html"]).get_content() == "<p>Reçu.</p>\n"
    [file] = mail.iter_attachments()
    assert (file.get_filename(), file.get_content_type()) == (name, "text/csv")
    assert file.get_payload(decode=True) == b"a\r\nb\n\xff"
    assert not any(part.defects for part in mail.walk())


def test_a_long_id_is_not_folded_and_a_long_thread_keeps_its_ends():
    parent = f"<{'a' * 300}@example.org>"
    references = [f"<{number}@example.org>" for number in range(100)]
    assert f"In-Reply-To: {parent}\r\n".encode() in compose(**USUAL, in_reply_to=parent)
    thread = composed(in_reply_to=parent, references=references)["References"].split()
    assert thread == [references[0], *references[-18:], parent]


@pytest.mark.parametrize("subject", ["=?utf-8?q?accepted?=", "x" * 2000, "é€😀" * 100])
def test_a_subject_reads_back_as_written(subject):
    assert composed(subject=subject)["Subject"] == subject


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(user_text)
def test_no_value_adds_a_header_a_recipient_or_a_part(value):
    mail = composed(
        recipient=f"{value} <f5axp@example.org>",
        subject=f"a{value}",
        text=value,
        in_reply_to=value,
        references=[value],
        headers={"X-Note": f"a{value}"},
        attachments=[(value, value, b"data")],
    )
    assert "Bcc" not in mail
    assert [address.addr_spec for address in mail["To"].addresses] == ["f5axp@example.org"]
    body, file = mail.iter_parts()
    expected = value.replace("\r\n", "\n").replace("\r", "\n")
    assert body.get_content().rstrip("\n") == expected.rstrip("\n")
    assert file.get_payload(decode=True) == b"data"


def test_an_impossible_address_addresses_nobody():
    mail = composed(recipient="a@example.org\r\nBcc: b@example.org")
    assert (mail["To"].addresses, mail["Bcc"]) == ((), None)


@pytest.mark.parametrize("change", [{"message_id": "a\r\nb"}, {"headers": {"X: y": "z"}}])
def test_our_own_mistakes_are_refused(change):
    with pytest.raises(ValueError, match="cannot be"):
        compose(**USUAL | change)
