import pytest

from bot.mail.smtp.refusals import culprit_of

REPLIES = {
    "account": [
        "550 5.7.0 Mail quota exceeded for robot@example.org",
        "552 5.7.0 Mail quota exceeded",
        "550 5.2.251 Sender throttled due to continuous mailbox full errors",
        "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException",
        "550 5.4.5 Daily user sending limit exceeded",
        "450 4.7.1 Error: too many messages from this account",
        "451 4.7.1 Ratelimit exceeded",
        "550 Domain has exceeded the max emails per hour (200/200)",
        "421 4.3.2 Shutting down",
    ],
    "login": ["530 5.7.0 Who are you?", "554 5.7.1 Relay access denied"],
    "recipient": [
        "550 5.1.1 <quota@example.org>: Recipient address rejected",
        "550 No such user here",
        "552 5.2.2 Quota exceeded (mailbox for user is full)",
        "452 4.2.2 The account that you tried to reach is over quota",
        "550 Mailbox quota exceeded",
    ],
    "content": [
        "552 5.7.0 This message was blocked: a potential security issue",
        "552 5.3.4 Message size exceeds fixed limit",
        "554 5.2.0 STOREDRV.Submission.Exception: message too large",
        "554 5.7.1 Virus found",
        "550 Attachment type not allowed",
    ],
    "unknown": ["554 Transaction failed", "550 5.7.1 Policy", "550 Mailbox unavailable"],
}


@pytest.mark.parametrize("culprit", REPLIES)
def test_a_reply_is_judged_by_its_words(culprit):
    found = {reply: culprit_of(int(reply[:3]), reply[4:]) for reply in REPLIES[culprit]}
    assert found == dict.fromkeys(REPLIES[culprit], culprit)
