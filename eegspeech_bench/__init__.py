"""A benchmark of imagined-speech EEG decoders, built on MOABB."""

from eegspeech_bench._lazy import lazy_exports

__version__ = "0.1.0"

__getattr__, __all__ = lazy_exports(
    __name__,
    {
        "errors": ["InputError", "NotApplicable", "notice"],
        "info": ["TrialInfo"],
        "pipelines.binding": ["bind"],
        "stats.sessions": ["to_moabb"],
        "workflows.audit": ["audit"],
        "workflows.benchmark": ["benchmark"],
        "workflows.stored": ["leaderboard", "plot"],
    },
)
