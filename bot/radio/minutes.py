"""QSO times are whole minutes since 1970, UTC: the cross-check compares millions of them."""

from datetime import UTC, datetime

HOUR = 60
DAY = 24 * HOUR


def to_minute(moment: datetime) -> int:
    return int(moment.timestamp()) // 60


def from_minute(minute: int) -> datetime:
    return datetime.fromtimestamp(minute * 60, UTC)
