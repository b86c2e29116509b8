import pytest

from bot.mail.reading.contents import unpack
from tests.mail.samples import LIMITS, PASTED, fixture, named, written


@pytest.mark.parametrize("name", named("reply-"))
def test_only_what_the_sender_typed_survives_in_a_reply(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.typed, contents.forwarded) == ("admettre F5AXP", "")
    assert "F1BBB" not in contents.beneath
    assert "K7QX-42" in contents.whole_text


@pytest.mark.parametrize("name", named("forwarded-text-"))
def test_forwarded_text_is_kept_apart(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.typed, contents.forwarded) == ("Pour René.", PASTED)


@pytest.mark.parametrize("above", ["Le 15/03/2026, Robot a écrit :\n> Refusé\n\n", "-- \n"])
def test_a_log_pasted_below_the_quote_or_signature_is_not_lost(above):
    contents = unpack(written(above + PASTED, "Re: Log"), LIMITS)
    assert (contents.typed, contents.beneath) == ("", PASTED)


def test_a_banner_run_into_a_long_line_still_ends_what_was_typed():
    text = f"admettre F5AXP-------- Message d'origine --------{'Bilan. ' * 100}\nannuler F1BBB"
    assert unpack(written(text, "RE: Bilan"), LIMITS).typed == "admettre F5AXP"


def test_a_log_quoted_in_a_forwarded_reply_is_no_submission():
    text = f"---- Forwarded message ----\nDe : a@example.org\n\nMerci\n\nRené a écrit :\n{PASTED}"
    assert unpack(written(text, "Fwd: Re: Log"), LIMITS).forwarded == "Merci"


@pytest.mark.parametrize(
    "text",
    [
        "De : F5AXP\nDate : 15 mars\nvoici",
        "Le 15 mars, il pleuvait.\nVoici le log :\nvoici",
        "F1BBB m'a écrit :\nvoici",
        "Mon adresse : f5axp@example.org\n----------\nvoici",
    ],
)
def test_ordinary_writing_is_not_taken_for_a_quotation(text):
    assert unpack(written(text), LIMITS).typed == text
