"""Finding a mail's files, placing them in a contest, and storing them."""
