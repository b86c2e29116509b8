"""ADIF logbooks (.adi), read only to draft a Challenge report."""
