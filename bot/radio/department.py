"""French departments, as the result tables write them."""

_METROPOLITAN = {f"{number:02}" for number in range(1, 96) if number != 20} | {"2A", "2B"}
_OVERSEAS = {str(number) for number in (*range(971, 979), 984, 986, 987, 988)}
_ISLAND_POSTCODES = {"97133": "977", "97150": "978"}  # kept from their years in Guadeloupe


def parse_department(text: str) -> str | None:
    """`1` is `01`. Corsica's old `20` has no single meaning, so it gives None."""
    code = text.strip().upper().lstrip("0").zfill(2)
    return code if code in _METROPOLITAN or code in _OVERSEAS else None


def department_of_postcode(postcode: str) -> str | None:
    if postcode.startswith("20"):
        return "2A" if postcode < "20200" else "2B"
    if postcode in _ISLAND_POSTCODES:
        return _ISLAND_POSTCODES[postcode]
    return parse_department(postcode[: 3 if postcode.startswith(("97", "98")) else 2])
