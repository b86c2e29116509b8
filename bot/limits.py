"""How much the robot takes before it refuses: the `[limits]` table of the configuration."""

from typing import Annotated

from msgspec import Meta, Struct

MEGABYTE = 1_000_000

Count = Annotated[int, Meta(gt=0)]
Megabytes = Annotated[float, Meta(gt=0)]


class Limits(Struct, frozen=True, forbid_unknown_fields=True):
    mail_mb: Megabytes = 25
    file_mb: Megabytes = 5
    logbook_mb: Megabytes = 100
    unzipped_mb: Megabytes = 25
    files_per_mail: Count = 50
    qsos_per_log: Count = 20_000
    nesting: Count = 10
    replies_per_hour: Count = 30
