"""Build a torch module for the shape of the data, or say how long its trials must be."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import torch
from braindecode import models

from eegspeech_bench.errors import InputError, NotApplicable, did_you_mean
from eegspeech_bench.info import TrialInfo

_LONGEST_PROBE = 1 << 14


@contextmanager
def seeded(seed: int | None) -> Iterator[None]:
    """Draw weights and batches from ``seed``, and leave torch's generator as it was."""
    with torch.random.fork_rng(devices=[], enabled=seed is not None):
        if seed is not None:
            torch.manual_seed(seed)
        yield


def build_module(
    module: str | Callable[..., torch.nn.Module],
    parameters: Mapping[str, Any] | None,
    n_outputs: int,
    info: TrialInfo | None,
    shape: tuple[int, ...],
) -> torch.nn.Module:
    """Build a module for rows of ``shape``. Rows that are too short are :class:`NotApplicable`."""
    if isinstance(module, torch.nn.Module):
        raise InputError(
            "module must be a torch module's class, or a function that builds one, not an "
            "instance: each fold trains a new one. Give its arguments in module_parameters."
        )
    make = partial(_build_and_check, module, parameters, n_outputs, info)
    try:
        return make(shape)
    except (InputError, NotApplicable):
        raise
    except (RuntimeError, ValueError, ZeroDivisionError) as error:
        if (needed := _min_n_times(make, shape)) is None:
            raise
        seconds = f" ({needed / info.sfreq:.2f} s)" if info else ""
        raise NotApplicable(
            f"needs trials of at least {needed} samples{seconds}; these have {shape[-1]}"
        ) from error


def _build_and_check(
    module: str | Callable[..., torch.nn.Module],
    parameters: Mapping[str, Any] | None,
    n_outputs: int,
    info: TrialInfo | None,
    shape: tuple[int, ...],
) -> torch.nn.Module:
    """Build a module for rows of ``shape``, and check that it can take them."""
    factory = _braindecode_model(module) if isinstance(module, str) else module
    known: dict[str, Any] = {"n_outputs": n_outputs, "input_shape": shape, "info": info}
    known |= {"n_chans": shape[0], "n_times": shape[-1]}
    names = inspect.signature(factory).parameters
    if info is not None:
        known["sfreq"] = info.sfreq
        if "chs_info" in names and len(info.ch_names) == shape[0]:
            known["chs_info"] = info.to_mne()["chs"]
    preset = getattr(factory, "keywords", {})
    arguments = {k: v for k, v in known.items() if k in names and k not in preset}
    built = factory(**arguments | dict(parameters or {}))
    with torch.no_grad():
        output = built.eval()(torch.zeros(2, *shape))
    if tuple(output.shape) != (2, n_outputs):
        raise InputError(
            f"{type(built).__name__} must return one logit for each of {n_outputs} classes, "
            f"but a row's output has shape {tuple(output.shape[1:])}."
        )
    return built


def _braindecode_model(name: str) -> Callable[..., torch.nn.Module]:
    known = {name for name, value in vars(models).items() if inspect.isclass(value)}
    if name not in known:
        raise InputError(f"braindecode has no model {name!r}.{did_you_mean(name, known)}")
    return getattr(models, name)


def _min_n_times(make: Callable[[tuple[int, ...]], Any], shape: tuple[int, ...]) -> int | None:
    """Find the shortest longer trial that the module takes, if length is what it lacks."""

    def fits(n_times: int) -> bool:
        try:
            make((*shape[:-1], n_times))
        except (RuntimeError, ValueError, ZeroDivisionError):
            return False
        return True

    short, long = shape[-1], 2 * shape[-1]
    while len(shape) != 2 or not fits(long):
        if len(shape) != 2 or long > _LONGEST_PROBE:
            return None
        short, long = long, 2 * long
    while long - short > 1:
        middle = (short + long) // 2
        short, long = (short, middle) if fits(middle) else (middle, long)
    return long
