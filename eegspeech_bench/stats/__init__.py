"""Numbers: scores, intervals, tests and ranks."""
