"""The tables of a report: numbers and verdicts joined, before they are shown."""
