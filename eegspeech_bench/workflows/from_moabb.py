"""Our paradigm or protocol in place of one of MOABB's. What has no equal here is refused."""

import inspect
from typing import Any

from moabb import evaluations as moabb_evaluations
from moabb.evaluations.base import BaseEvaluation
from moabb.paradigms import BaseMotorImagery
from moabb.paradigms.base import BaseProcessing

from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.evaluations.across import CrossSubject
from eegspeech_bench.evaluations.protocol import Evaluation
from eegspeech_bench.evaluations.within import CrossSession, WithinSession, WithinSubject
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech

#: Parameters of MOABB's paradigms that are refused, and why.
REFUSED = {
    "overlap": "windows cut before the split leak. Put them inside the pipeline.",
    "scorer": "the score is always balanced accuracy; results.csv has the other metrics.",
}
_PROTOCOLS: dict[Any, Any] = {
    moabb_evaluations.WithinSessionEvaluation: WithinSession,
    moabb_evaluations.WithinSubjectEvaluation: WithinSubject,
    moabb_evaluations.CrossSessionEvaluation: CrossSession,
    moabb_evaluations.CrossSubjectEvaluation: CrossSubject,
}
_MOABB_FOLDS = 5
_UNSUPPORTED = ("cv_class", "groups", "return_epochs", "return_raws", "optuna", "trialwise")


def is_paradigm(value: Any) -> bool:
    return isinstance(value, BaseProcessing) and not isinstance(value, ImaginedSpeech)


def is_evaluation(value: Any) -> bool:
    """Whether it is one of MOABB's evaluations, or the class of one."""
    return issubclass(value if inspect.isclass(value) else type(value), BaseEvaluation)


def paradigm(source: BaseProcessing) -> ImaginedSpeech:
    """Take over an imagery paradigm's bands, window, channels, rate and classes."""
    name = type(source).__name__
    if not isinstance(source, BaseMotorImagery) or not source.__module__.startswith("moabb."):
        raise InputError(
            f"paradigms: {name} is not one of MOABB's own imagery paradigms. "
            "Use ImaginedSpeech, from eegspeech_bench.paradigms."
        )
    for parameter, cause in REFUSED.items():
        if getattr(source, parameter):
            raise InputError(f"paradigms: {name}: {parameter}: {cause}")
    n_classes = getattr(source, "n_classes", None)
    if n_classes and not source.events:
        notice(f"{name}: n_classes without events chooses nothing; all classes are used.")
    if not source.reject_by_annotation:
        notice(f"{name}: reject_by_annotation=False has no effect here.")
    bands = [list(band) for band in source.filters]
    settings = {key: getattr(source, key) for key in ("tmin", "tmax", "baseline", "channels")}
    if name.startswith("FilterBank"):
        settings["filters"] = bands
    else:
        settings["fmin"], settings["fmax"] = bands[0]
    classes = list(source.events)[:n_classes] if source.events else None
    try:
        return ImaginedSpeech(classes=classes, resample=source.resample, **settings)
    except InputError as error:
        raise InputError(f"paradigms: {name}: {error}") from error


def protocol(source: Any) -> Evaluation:
    """Take over an evaluation's kind and its number of folds."""
    kind = source if inspect.isclass(source) else type(source)
    advice = "Use a protocol from eegspeech_bench.evaluations."
    if kind not in _PROTOCOLS:
        raise InputError(f"evaluations: {kind.__name__} has no equal here. {advice}")
    folded = _PROTOCOLS[kind] in (WithinSession, WithinSubject)
    names = _UNSUPPORTED if folded else (*_UNSUPPORTED, "n_splits")
    options = {name: getattr(source, name, None) for name in names}
    unsupported = [
        name for name, value in options.items() if value is not None and value is not False
    ]
    splitting = getattr(source, "cv_kwargs", {})
    unsupported += [
        name for name, v in splitting.items() if v or not name.startswith("calibration")
    ]
    if unsupported:
        raise InputError(
            f"evaluations: {kind.__name__}: {unsupported[0]} has no equal here. {advice}"
        )
    folds = {"n_splits": getattr(source, "n_splits", None) or _MOABB_FOLDS} if folded else {}
    return _PROTOCOLS[kind](**folds)
