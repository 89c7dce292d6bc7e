"""Protocols: how a table of trials is split into folds."""

from eegspeech_bench._lazy import lazy_exports

__getattr__, __all__ = lazy_exports(
    __name__,
    {
        "across": ["CrossDataset", "CrossSubject", "PooledSubjects"],
        "calibration": ["CalibrationCurve"],
        "protocol": ["Evaluation", "Fold", "Split"],
        "splitter": ["Splitter"],
        "within": [
            "ContiguousFolds", "CrossSession", "HalfSplit", "LearningCurve", "LeaveOneRunOut",
            "LeaveOneTrialOut", "LeaveOneWordOut", "OfficialSplit", "WithinSession",
            "WithinSubject",
        ],
    },
)  # fmt: skip
