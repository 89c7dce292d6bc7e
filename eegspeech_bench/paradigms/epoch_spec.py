"""What a paradigm asks of a dataset: which segments, cut where, with which class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from eegspeech_bench.datasets.base import IMAGERY, LONGEST_WINDOW, Interval, Segment, SpeechDataset
from eegspeech_bench.errors import InputError, NotApplicable, did_you_mean

Classes = Sequence[str] | Mapping[str, Sequence[str]] | str | None
GROUPS = "groups"


@dataclass(frozen=True)
class EpochSpec:
    """A paradigm's settings, resolved for one dataset without reading it.

    Parameters
    ----------
    class_of : mapping
        Each word that takes part, and its class.
    windows : mapping
        Each compared phase, and its window in seconds from its marker. All have one length.
    """

    class_of: Mapping[str, str]
    windows: Mapping[str, Interval]
    class_groups: Mapping[str, tuple[str, ...]]

    @property
    def compares_phases(self) -> bool:
        return len(self.windows) > 1

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.windows if self.compares_phases else self.class_of.values())))

    def label(self, segment: Segment) -> str:
        return segment.phase if self.compares_phases else self.class_of[segment.word]


def check_classes(classes: Any) -> Classes:
    """Return ``classes`` with every name as text, or say what is wrong with it."""
    if classes is None or classes == GROUPS:
        return classes
    if isinstance(classes, Mapping):
        named = {
            str(name): [str(w) for w in (words if isinstance(words, list | tuple) else [words])]
            for name, words in classes.items()
        }
        words = [word for members in named.values() for word in members]
        if twice := sorted({word for word in words if words.count(word) > 1}):
            raise InputError(f"classes: {', '.join(twice)} cannot be in two classes.")
        return named
    if isinstance(classes, list | tuple):
        return [str(word) for word in classes]
    raise InputError(
        f"classes must be a list of words, a mapping from class to words, or {GROUPS!r}; "
        f"got {classes!r}."
    )


def resolve_epochs(
    dataset: SpeechDataset, classes: Classes, phases: Sequence[str], tmin: float, tmax: float | None
) -> EpochSpec:
    """Resolve the settings, or raise :class:`NotApplicable` with what the dataset lacks."""
    for phase in phases:
        if phase not in dataset.phases:
            raise NotApplicable(
                f"the dataset has no {phase} phase; it has {', '.join(dataset.phases)}"
            )
    shortest = min(dataset.phases[phase][1] - dataset.phases[phase][0] for phase in phases)
    end = shortest if tmax is None else tmax
    if end <= tmin:
        raise NotApplicable(f"tmin is {tmin:g} s, but the dataset's trials last {shortest:g} s")
    if end - tmin > LONGEST_WINDOW:
        raise InputError(
            f"tmin and tmax are in seconds, and may be {LONGEST_WINDOW} s apart at most, "
            f"got {tmin:g} and {end:g}."
        )
    if len(phases) > 1 and end > shortest + 1e-9:
        raise NotApplicable(f"tmax is {end:g} s, but the shortest phase lasts {shortest:g} s")
    starts = {phase: dataset.phases[phase][0] for phase in phases}
    class_of = _class_of(dataset, classes)
    groups = {
        name: kept
        for name, words in dataset.class_groups.items()
        if (kept := tuple(word for word in words if class_of.get(word) == word))
    }
    epoch_spec = EpochSpec(
        class_of,
        {phase: (start + tmin, start + end) for phase, start in starts.items()},
        groups if len(phases) == 1 else {},
    )
    if len(epoch_spec.classes) < 2:
        raise NotApplicable(f"it takes two classes, and there is only {list(epoch_spec.classes)}")
    return epoch_spec


def other_window(dataset: SpeechDataset, epoch_spec: EpochSpec, phase: str) -> Interval:
    """Return the window of a phase that a method learns from: the trial's, where it fits."""
    if phase not in dataset.phases or phase in epoch_spec.windows or epoch_spec.compares_phases:
        raise NotApplicable(f"needs each trial's {phase} phase beside it, and this task has none")
    (own, (start, stop)), first = next(iter(epoch_spec.windows.items())), dataset.phases[phase][0]
    shift = first - dataset.phases.get(own, dataset.phases[IMAGERY])[0]
    return start + shift, min(stop + shift, dataset.phases[phase][1])


def _class_of(dataset: SpeechDataset, classes: Classes) -> dict[str, str]:
    words = list(dataset.event_id)
    if classes == GROUPS:
        if not dataset.class_groups:
            raise NotApplicable("the dataset has no class_groups")
        classes = dataset.class_groups
    if isinstance(classes, Mapping):
        class_of = {word: name for name, members in classes.items() for word in members}
    else:
        class_of = {word: word for word in classes or words}
    if absent := [word for word in class_of if word not in words]:
        hint = did_you_mean(absent[0], words) if len(absent) < len(class_of) else ""
        raise NotApplicable(
            f"the dataset has no class {', '.join(absent)}; it has {', '.join(words)}.{hint}"
        )
    return class_of
