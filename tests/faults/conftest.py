import dataclasses

import pytest

from tests.robot import Robot
from tests.servers.relay import Relay


@pytest.fixture
def tls_robot(dovecot_post, tmp_path):
    return Robot(dovecot_post, tmp_path)


@pytest.fixture
def relay_for():
    """Puts a relay before a server. The robot's patience outlasts any test, unless given."""
    relays = []

    def make(server, timeout=600):
        relays.append(Relay(dataclasses.replace(server, timeout=timeout)).__enter__())
        return relays[-1]

    yield make
    for relay in relays:
        relay.__exit__()
