"""French departments, as the result tables write them."""

_METROPOLITAN = {f"{number:02}" for number in range(1, 96) if number != 20} | {"2A", "2B"}
_OVERSEAS = {str(number) for number in (*range(971, 979), 984, 986, 987, 988)}


def parse_department(text: str) -> str | None:
    """`1` is `01`. Corsica's old `20` has no single meaning, so it gives None."""
    code = text.strip().upper().lstrip("0").zfill(2)
    return code if code in _METROPOLITAN or code in _OVERSEAS else None
