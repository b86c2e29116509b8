import pytest

from tests.robot import Robot

pytest_plugins = ["tests.servers.fixtures"]


@pytest.fixture
def robot(post, tmp_path):
    """In front of each kind of server in turn."""
    return Robot(post, tmp_path)


@pytest.fixture
def quick_robot(embedded_post, tmp_path):
    """For behaviour that does not depend on the server."""
    return Robot(embedded_post, tmp_path)
