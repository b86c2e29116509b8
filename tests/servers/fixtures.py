"""The pytest plugin that gives a test real mail servers. Their interface is in post.py."""

import os

import pytest

from tests.servers.dovecot import Dovecot, find_dovecot
from tests.servers.post import DovecotPost, EmbeddedPost


def require(installed, packages):
    if not installed:
        reason = f"needs Debian's {packages}"
        if os.environ.get("REFBOT_REQUIRE_SYSTEM") == "1":
            pytest.fail(reason)
        pytest.skip(reason)


@pytest.fixture(scope="session")
def dovecot():
    require(find_dovecot(), "dovecot-imapd")
    with Dovecot() as server:
        yield server


@pytest.fixture
def dovecot_post(dovecot):
    with DovecotPost(dovecot) as post:
        yield post


@pytest.fixture
def embedded_post():
    with EmbeddedPost() as post:
        yield post


@pytest.fixture(params=["embedded", "dovecot"])
def post(request):
    return request.getfixturevalue(f"{request.param}_post")
