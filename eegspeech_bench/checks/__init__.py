"""What could make a score untrue, and the verdict that follows.

Every :class:`~eegspeech_bench.checks.base.Check` that a module here defines is made.
"""
