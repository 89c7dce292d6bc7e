"""Turn markers into trials: their class, their other phases, and the cue that they share."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from itertools import groupby
from pathlib import Path
from typing import Any

import mne

from eegspeech_bench.arguments import check_type
from eegspeech_bench.datasets.base import IMAGERY, Interval, Run, Segment
from eegspeech_bench.datasets.own import arguments
from eegspeech_bench.datasets.own.file_pattern import Found
from eegspeech_bench.datasets.own.markers import (
    Marker,
    MarkerNames,
    MarkerSources,
    choose_markers,
    recorded_markers,
)
from eegspeech_bench.errors import InputError, did_you_mean, notice

_PHASES = ("rest", "perception", "visual", "overt")
_PHASE_KEYS = ("interval", "marker", "after")
_BASELINE = "baseline"
_MARKERS_LISTED = 30
_MOST_TRIALS = 10_000


@dataclass(frozen=True)
class _Phase:
    interval: Interval
    markers: tuple[str, ...] = ()
    after: bool = False


@dataclass(frozen=True)
class _Trial:
    onset: int
    word: str
    # The sample of whatever this trial shares with its repeats.
    cue: int


class TrialLayout:
    """Where the trials lie among the markers. The parameters are those of ``Recordings``.

    With ``by_file``, a recording's ``label`` is its class, and ``events`` is not used here.
    """

    def __init__(
        self,
        interval: Any,
        events: Mapping[str, str],
        *,
        by_file: bool = False,
        markers: Any = None,
        trial_marker: Any = None,
        repeats: Any = None,
        cue: Any = None,
        phases: Any = None,
        reference: Any = None,
    ) -> None:
        self.interval = arguments.as_interval("interval", interval)
        self.source = None if markers is None else arguments.as_name("markers", markers)
        self._classes = {} if by_file else dict(events)
        self._starts = arguments.as_names("trial_marker", trial_marker)
        self._repeats = [0.0] if repeats is None else arguments.as_seconds("repeats", repeats)
        self._cues = arguments.as_names("cue", cue)
        if not isinstance(phases or {}, Mapping):
            raise InputError(f"phases must map each phase to its interval, got {phases!r}.")
        self._phases = {name: _phase(name, value) for name, value in (phases or {}).items()}
        self.reference = reference
        if isinstance(reference, list | tuple):
            self._phases[_BASELINE] = _Phase(arguments.as_interval("reference", reference))
            self.reference = _BASELINE
        elif reference is not None and str(reference) not in self._phases:
            raise InputError(f"reference must be an interval or one of phases, got {reference!r}.")
        of_phases = (marker for phase in self._phases.values() for marker in phase.markers)
        self._names = MarkerNames([*self._classes, *self._starts, *self._cues, *of_phases])

    @property
    def phases(self) -> dict[str, Interval]:
        """The interval of each phase but the imagery."""
        return {name: phase.interval for name, phase in self._phases.items()}

    @property
    def settings(self) -> dict[str, Any]:
        """Everything here but ``events`` that changes the trials, as plain data."""
        return {
            "interval": self.interval,
            "markers": self.source,
            "trial_marker": self._starts,
            "repeats": self._repeats,
            "cue": self._cues,
            "phases": {name: asdict(phase) for name, phase in self._phases.items()},
            "reference": self.reference,
        }

    def recorded(self, raw: mne.io.BaseRaw, path: Path) -> MarkerSources:
        """Return the markers that a recording itself holds."""
        return recorded_markers(raw, path, self._names, self.source)

    def runs(
        self, recordings: Iterable[tuple[Found, mne.io.BaseRaw, MarkerSources]]
    ) -> Iterator[Run]:
        """Make a run of each of a subject's recordings, and say which markers never came."""
        n_trials: Counter[str] = Counter()
        occurring: Counter[str] = Counter()
        used: set[str] = set()
        empty = []
        for found, raw, sources in recordings:
            marks = choose_markers(sources, self._names, found.path, self.source)
            occurring.update(mark.text for marks in sources.values() for mark in marks)
            used.update(mark.text for mark in marks)
            trials = self._trials(found, marks, raw.info["sfreq"])
            if not trials:
                empty.append(found.path)
                continue
            session = found.session or "1"
            segments = self._segments(trials, marks, n_trials[session])
            n_trials[session] += len(trials)
            self._forget_markers(raw)
            yield Run(session, found.run or "1", raw, segments)
        unused = [name for name in self._names.names if name not in used]
        never = f"never has the marker {', '.join(map(repr, unused))}" if unused else "has no trial"
        if empty and not n_trials:
            raise InputError(f"{empty[0]}: this subject {never}. {_listing(occurring)}")
        for path in empty:
            notice(f"{path}: has no trial, and was left out.")
        if n_trials and unused:
            notice(f"Subject {found.subject or 1} {never}. {_listing(occurring)}")
        self._tell_of_slips(occurring)

    def _tell_of_slips(self, occurring: Counter[str]) -> None:
        """A word that occurs once, and nearly is one of the user's, was probably mistyped."""
        for text, count in occurring.items():
            once = count == 1 and not re.search(r"\d", text) and not self._names.get(text)
            if once and (near := get_close_matches(text, self._names.names, n=1, cutoff=0.75)):
                notice(f"The marker {text!r} occurs once and was not used. Is it {near[0]!r}?")

    def _trials(self, found: Found, marks: list[Marker], sfreq: float) -> list[_Trial]:
        labelled = [(0, found.label)] if found.label else self._labelled(found, marks)
        if self._starts:
            onsets = sorted({mark.sample for mark in marks if mark.text in self._starts})
        else:
            onsets = [sample for sample, _ in labelled]
        if (count := len(onsets) * len(self._repeats)) > _MOST_TRIALS:
            raise InputError(
                f"{found.path}: its markers make {count:,} trials, and the limit for one recording "
                f"is {_MOST_TRIALS:,}. Check that markers and events name the right ones."
            )
        cues = [mark.sample for mark in marks if mark.text in self._cues]
        samples = [sample for sample, _ in labelled]
        trials = []
        for onset in onsets:
            shown, word = labelled[i - 1] if (i := bisect_right(samples, onset)) else (0, None)
            if word is None:
                if not i:
                    notice(f"{found.path}: trials before the first class marker were left out.")
                continue
            cue = cues[j - 1] if (j := bisect_right(cues, onset)) else shown
            trials += [_Trial(onset + round(delay * sfreq), word, cue) for delay in self._repeats]
        return sorted(trials, key=lambda trial: trial.onset)

    def _labelled(self, found: Found, marks: list[Marker]) -> list[tuple[int, str | None]]:
        """Return each class marker's sample and word, which is ``None`` where two conflict."""
        labelled = []
        of_classes = (mark for mark in marks if mark.text in self._classes)
        for sample, group in groupby(of_classes, key=lambda mark: mark.sample):
            words = [self._classes[mark.text] for mark in group]
            if len(set(words)) > 1:
                notice(
                    f"{found.path}: sample {sample} is marked as {' and '.join(words)}. "
                    "That trial was left out."
                )
            elif len(words) > 1:
                notice(f"{found.path}: a marker given twice at one sample counts once.")
            labelled.append((sample, words[0] if len(set(words)) == 1 else None))
        return labelled

    def _segments(self, trials: list[_Trial], marks: list[Marker], first: int) -> list[Segment]:
        sharing = Counter(trial.cue for trial in trials)
        leaders: dict[int, int] = {}
        bounds = [-1, *(trial.onset for trial in trials), float("inf")]
        marked = {
            name: [mark.sample for mark in marks if mark.text in phase.markers]
            for name, phase in self._phases.items()
        }
        segments = []
        for i, trial in enumerate(trials):
            cue = leaders.setdefault(trial.cue, first + i) if sharing[trial.cue] > 1 else None
            segments.append(Segment(trial.onset, trial.word, first + i, IMAGERY, cue))
            for name, phase in self._phases.items():
                if not phase.markers:
                    near = [trial.onset]
                elif phase.after:
                    near = [s for s in marked[name] if trial.onset <= s < bounds[i + 2]][:1]
                else:
                    near = [s for s in marked[name] if bounds[i] < s <= trial.onset][-1:]
                segments += [Segment(s, trial.word, first + i, name, cue) for s in near]
        return segments

    def _forget_markers(self, raw: mne.io.BaseRaw) -> None:
        """Keep a word such as "bad" from being taken for a bad stretch."""
        texts = enumerate(map(str, raw.annotations.description))
        raw.annotations.delete(
            [i for i, text in texts if re.match("(?i)bad|edge", text) and self._names.get(text)]
        )


def _phase(name: str, value: Any) -> _Phase:
    if name not in _PHASES:
        hint = did_you_mean(name, _PHASES) or f" The phases are: {', '.join(_PHASES)}."
        raise InputError(f"phases has the unknown phase {name!r}.{hint}")
    fields = value if isinstance(value, Mapping) else {"interval": value}
    for key in fields.keys() - set(_PHASE_KEYS):
        raise InputError(f"phases.{name} has {key!r}, but takes: {', '.join(_PHASE_KEYS)}.")
    return _Phase(
        arguments.as_interval(f"phases.{name}.interval", fields.get("interval")),
        tuple(arguments.as_names(f"phases.{name}.marker", fields.get("marker"))),
        check_type(f"phases.{name}.after", fields.get("after", False), bool, "true or false"),
    )


def _listing(occurring: Counter[str]) -> str:
    if not occurring:
        return "No marker occurs. Set markers to their channel, or events_table to their file."
    listed = ", ".join(f"{text!r} ({n})" for text, n in occurring.most_common(_MARKERS_LISTED))
    return f"These occur: {listed}{', ...' if len(occurring) > _MARKERS_LISTED else '.'}"
