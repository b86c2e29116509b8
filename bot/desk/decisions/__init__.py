"""The correcteur's orders: one type a kind, with its grammar, its check and its effect."""
