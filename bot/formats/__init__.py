"""From a file's bytes to a log or a report, plus the problems found."""
