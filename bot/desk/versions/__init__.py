"""Which version of each log stands."""
