import pytest

from bot.mail.server import Login


@pytest.fixture
def login_with(tmp_path):
    """A Login whose password is in a file."""

    def make(user, password):
        file = tmp_path / f"password-{len(list(tmp_path.iterdir()))}"
        file.write_text(f"{password}\n", encoding="utf-8")
        return Login(user, password_file=file)

    return make
