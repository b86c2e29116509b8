"""Computing a contest's results, and comparing two of them."""
