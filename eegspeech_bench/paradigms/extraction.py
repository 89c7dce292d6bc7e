"""Turn one subject's runs into trials: clean, cut, count what is dropped, and join."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import mne
import numpy as np
import pandas as pd

from eegspeech_bench.bands import bands_below_nyquist, usable_band
from eegspeech_bench.channels import find_channels
from eegspeech_bench.datasets.base import JOIN, Interval, Run, SpeechDataset, Subject
from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.paradigms import artefacts, cleaning, cutting, drops, filtering, other_phases
from eegspeech_bench.paradigms.cutting import Window
from eegspeech_bench.paradigms.epoch_spec import EpochSpec, other_window
from eegspeech_bench.paradigms.filtering import Filtered
from eegspeech_bench.paradigms.trials import Trials, resample, shared_layout, stack
from eegspeech_bench.paradigms.window_filter import WindowFilter
from eegspeech_bench.subjects import subject_id

_FATE = ["session", "trial", "group", "label", "cause"]


@dataclass(frozen=True)
class Preprocessing:
    """The settings of :class:`ImaginedSpeech` that change the samples."""

    fmin: float | None
    fmax: float | None
    channels: Sequence[str] | None
    resample: float | None
    filters: Sequence[Sequence[float]] | None
    baseline: Sequence[float] | None
    notch: bool | float
    rereference: str | Sequence[str] | None
    corrections: Sequence[str]
    bad_channels: Sequence[str] | Mapping[str, Sequence[str]] | None
    reject: float | None
    filtering: str = "trial"
    channel_types: Sequence[str] = ("eeg",)

    @property
    def leaks_surroundings(self) -> bool:
        """Whether a filter carries samples from outside a window into it."""
        filters = self.fmin or self.fmax or self.filters or self.notch
        return self.filtering == "recording" and bool(filters)


class Extraction:
    """The work of one subject. Its notices say all that was dropped or adapted."""

    def __init__(
        self,
        dataset: SpeechDataset,
        subject: Subject,
        epoch_spec: EpochSpec,
        settings: Preprocessing,
        companion: str | None = None,
    ) -> None:
        self.dataset = dataset
        self.subject = subject
        self.epoch_spec = epoch_spec
        self.settings = settings
        self.companion = companion
        self.reference = None if dataset.reference in epoch_spec.windows else dataset.reference
        self.intervals: dict[str, Interval] = dict(epoch_spec.windows)
        if self.reference:
            self.intervals[self.reference] = dataset.phases[self.reference]
        if companion:
            self.intervals[companion] = other_window(dataset, epoch_spec, companion)
        self.fates: list[tuple[str, int, int, str, str | None]] = []
        # The current run's windows whose baseline is unusable.
        self.spoiled: dict[Window, str] = {}
        self.pieces: dict[str, list[Trials]] = {phase: [] for phase in self.intervals}

    def trials(self) -> Trials:
        """Read every run, and return the task's rows in recording order."""
        sessions: dict[str, int] = {}
        for index, run in enumerate(self.dataset.read_runs(self.subject)):
            sessions.setdefault(run.session, len(sessions))
            self._add(index, run)
            del run  # Frees the recording before the next one is read.
        pieces = [piece for phase in self.epoch_spec.windows for piece in self.pieces[phase]]
        fates = pd.DataFrame(self.fates, columns=_FATE, dtype=object)
        if not pieces:
            drops.report(self.subject, fates, self.epoch_spec.compares_phases)
        layout = shared_layout([p for parts in self.pieces.values() for p in parts], "runs")
        reference, companion = (self._other(p, layout) for p in (self.reference, self.companion))
        dropped = reference is not None and self._drop_without(reference, fates)
        drops.report(self.subject, fates, self.epoch_spec.compares_phases)
        if self.settings.leaks_surroundings:
            notice(
                "Recordings were filtered whole, which carries the cue before a trial and any "
                "speech after it into the trial, so scores can be too high. With filtering: trial, "
                "each is filtered by itself."
            )
        trials = stack(pieces, "runs", layout)
        order = np.lexsort((trials.table["trial"], trials.table["session"].map(sessions)))
        if reference is not None and dropped:
            order = order[other_phases.rows_in(reference, trials.table)[order] >= 0]
        trials = trials.take(order)
        first, _ = next(iter(self.epoch_spec.windows.values()))
        reference_tmin = self.intervals[self.reference][0] if self.reference else 0.0
        info = replace(layout, tmin=float(first), reference_tmin=float(reference_tmin))
        if absent := sorted(set(info.classes) - set(trials.table["label"])):
            notice(f"Subject {self.subject} has no trial of {', '.join(absent)}.")
        beside = other_phases.references(trials, reference, self.reference, self.subject)
        trials = replace(trials, info=info, reference=beside)
        if self.companion:
            beside = other_phases.companions(trials, companion, self.companion, self.subject)
            trials = replace(trials, companion=beside)
        return trials

    def _other(self, phase: str | None, layout: TrialInfo) -> Trials | None:
        return stack(self.pieces[phase], "runs", layout) if phase and self.pieces[phase] else None

    def _drop_without(self, reference: Trials, fates: pd.DataFrame) -> bool:
        """Count the trials that lack their reference as dropped, if they are few."""
        kept = fates[fates["cause"].isna()]
        odd = other_phases.rows_in(reference, kept) < 0
        if few := other_phases.are_few(kept, odd):
            fates.loc[kept.index[odd], "cause"] = f"without a usable {self.reference} segment"
        return few

    def _add(self, index: int, run: Run) -> None:
        windows = cutting.place(run, self.intervals, self.epoch_spec.class_of)
        if not windows:
            return
        if any(window.stop - window.start < 2 for window in windows):
            raise NotApplicable(
                f"the window holds under two samples at {run.raw.info['sfreq']:g} Hz"
            )
        raw = self._loaded(run.raw)
        faults = cutting.faults(raw, windows)
        self._count(run, [w for w in self._compared(windows) if w in faults], faults)
        windows = [window for window in windows if window not in faults]
        if not windows:
            return
        windows = self._without_shared_samples(windows)
        filtered = self._filtered(raw, windows)
        self._mix_channels(filtered, windows)
        info, rows = self._layout(filtered.raw)
        compared, limit = self._compared(windows), self.settings.reject
        loud = {
            window: f"over {limit:g} µV peak to peak"
            for window in compared
            if limit is not None and np.ptp(filtered.cut([window], rows), -1).max() > limit
        }
        unusable = loud | {w: f"whose baseline is {fault}" for w, fault in self.spoiled.items()}
        self._count(run, compared, unusable)
        windows = [window for window in windows if window not in unusable]
        phases: dict[str, list[Window]] = {}
        for window in windows:
            phases.setdefault(window.segment.phase, []).append(window)
        for phase, X in self._cut(filtered, phases, rows, info).items():
            self.pieces[phase].append(Trials(X, self._table(index, run, phases[phase]), info))

    def _count(self, run: Run, windows: list[Window], causes: Mapping[Window, str]) -> None:
        """Record each window as dropped for its cause, or as kept."""
        label = self.epoch_spec.label
        self.fates += [
            (run.session, w.segment.trial, _cue(w), label(w.segment), causes.get(w))
            for w in windows
        ]

    def _compared(self, windows: list[Window]) -> list[Window]:
        return [window for window in windows if window.segment.phase in self.epoch_spec.windows]

    def _loaded(self, raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
        """Read only the channels that the task or its preprocessing uses."""
        settings, kinds = self.settings, raw.get_channel_types()
        if not set(kinds) & set(settings.channel_types):
            raise NotApplicable(
                f"the recording has no {' or '.join(settings.channel_types)} channel"
            )
        kept_types = {*settings.channel_types, *(["eog"] if settings.corrections else [])}
        reference = settings.rereference or ()
        named = {str(n).upper() for n in ([reference] if isinstance(reference, str) else reference)}
        keep = [
            n
            for n, k in zip(raw.ch_names, kinds, strict=True)
            if k in kept_types or n.upper() in named
        ]
        if len(keep) < len(kinds):
            raw.pick(keep)
        cleaning.mark_gaps(raw.load_data(verbose="error"))
        return raw

    def _without_shared_samples(self, windows: list[Window]) -> list[Window]:
        """Give up each reference that lies inside a trial, and warn of trials that overlap."""
        compared = self._compared(windows)
        cues = np.array([_cue(window) for window in compared], dtype=object)
        if (cutting.overlap(compared, compared) & (cues[:, None] != cues)).any():
            notice(
                "Trials overlap, so training and test trials share samples and scores are too "
                "high. Shorten the interval."
            )
        references = [window for window in windows if window.segment.phase == self.reference]
        inside = set(compress(references, map(np.any, cutting.overlap(references, compared))))
        return [window for window in windows if window not in inside]

    def _filtered(self, raw: mne.io.BaseRaw, windows: list[Window]) -> Filtered:
        settings, sfreq = self.settings, raw.info["sfreq"]
        line_freq = self.dataset.line_freq if settings.notch is True else settings.notch
        mains = cleaning.mains(raw, line_freq) if settings.notch else ()
        compared = self._compared(windows)
        baselines = {w: self._baseline(w, sfreq) for w in compared if settings.baseline}
        if settings.filtering == "recording":
            self._filter_whole(raw, compared, mains)
        spoiled = cutting.faults(raw, list(baselines.values()))
        self.spoiled = {w: spoiled[span] for w, span in baselines.items() if span in spoiled}
        between = filtering.outside(raw, windows)
        if settings.filtering == "recording":
            return Filtered(raw, {w: w for w in (*windows, *baselines.values())}, between)
        beside = [b for w, b in baselines.items() if b not in spoiled and not b.lies_in(w)]
        if beside and (settings.fmin or settings.filters):
            notice(
                "The baseline reaches outside the window, so it is high-passed by itself and its "
                "mean is zero. To subtract it, widen the window so that it holds the baseline."
            )
        window_filter = WindowFilter(
            sfreq, *usable_band(settings.fmin, settings.fmax, sfreq), mains
        )
        return filtering.apart(
            raw, windows + beside, window_filter, between if settings.corrections else None
        )

    def _filter_whole(
        self, raw: mne.io.BaseRaw, compared: list[Window], mains: Sequence[float]
    ) -> None:
        if self.epoch_spec.compares_phases and cutting.marked(raw, "edge"):
            # Phases that are stored apart differ in length. Were each filtered whole, the
            # filter's edge would lie inside one class's window and outside the other's.
            ends = np.unique([(w.start, w.stop) for w in compared])
            cleaning.annotate(raw, ends, ends, JOIN)
        cleaning.drop_idle_joins(raw)
        cleaning.band_pass(raw, self.settings.fmin, self.settings.fmax)
        cleaning.notch(raw, mains, self.settings.fmax)

    def _mix_channels(self, filtered: Filtered, windows: list[Window]) -> None:
        """Interpolate, re-reference and correct. None of these moves a sample in time."""
        settings, raw = self.settings, filtered.raw
        bad = settings.bad_channels
        if isinstance(bad, Mapping):
            bad = next((v for k, v in bad.items() if subject_id(k) == self.subject), [])
        cleaning.keep_flat_reference(raw, settings.rereference)
        cleaning.repair_channels(raw, bad)
        if settings.rereference:
            cleaning.rereference(raw, settings.rereference)
        spans = [(filtered.places[w].start, filtered.places[w].stop) for w in windows]
        for method in settings.corrections:
            artefacts.correct(raw, method, spans, filtered.between)

    def _layout(self, raw: mne.io.BaseRaw) -> tuple[TrialInfo, list[int]]:
        settings, places = self.settings, cleaning.positions(raw)
        rows = [
            i for i, kind in enumerate(raw.get_channel_types()) if kind in settings.channel_types
        ]
        if settings.channels:
            chosen = find_channels(settings.channels, [raw.ch_names[row] for row in rows], places)
            rows = [rows[i] for i in chosen]
        names = tuple(raw.ch_names[row] for row in rows)
        sfreq = float(settings.resample or raw.info["sfreq"])
        slowest = min(sfreq, raw.info["sfreq"])
        info = TrialInfo(
            sfreq,
            names,
            classes=self.epoch_spec.classes,
            class_groups=self.epoch_spec.class_groups,
            positions={name: places[name] for name in names if name in places},
            bands=bands_below_nyquist(settings.filters, slowest) if settings.filters else (),
        )
        return info, rows

    def _cut(
        self,
        filtered: Filtered,
        phases: Mapping[str, list[Window]],
        rows: list[int],
        info: TrialInfo,
    ) -> dict[str, np.ndarray]:
        def one_band(source: Filtered) -> dict[str, np.ndarray]:
            sfreq = source.raw.info["sfreq"]
            return {
                phase: resample(self._centred(source, windows, rows), sfreq, info.sfreq)
                for phase, windows in phases.items()
            }

        if not info.bands:
            return one_band(filtered)
        bands = [one_band(filtered.in_band(low, high)) for low, high in info.bands]
        return {phase: np.stack([band[phase] for band in bands], axis=-1) for phase in phases}

    def _baseline(self, window: Window, sfreq: float) -> Window:
        segment = window.segment
        shift = self.dataset.phases[segment.phase][0]
        first, last = (round((shift + t) * sfreq) for t in self.settings.baseline or ())
        return Window(segment, segment.onset + first, segment.onset + last)

    def _centred(self, source: Filtered, windows: list[Window], rows: list[int]) -> np.ndarray:
        """Cut windows, less each one's own mean over the baseline, if there is one."""
        X = source.cut(windows, rows)
        if (
            self.settings.baseline is None
            or windows[0].segment.phase not in self.epoch_spec.windows
        ):
            return X
        spans = [self._baseline(window, source.raw.info["sfreq"]) for window in windows]
        if spans[0].lies_in(windows[0]):
            before = X[..., spans[0].start - windows[0].start : spans[0].stop - windows[0].start]
        else:
            before = source.cut(spans, rows)
        return X - before.mean(axis=-1, keepdims=True)

    def _table(self, index: int, run: Run, windows: list[Window]) -> pd.DataFrame:
        segments = [window.segment for window in windows]
        return pd.DataFrame(
            {
                "subject": str(self.subject),
                "session": run.session,
                "run": run.name,
                "trial": [segment.trial for segment in segments],
                "segment": [segment.phase for segment in segments],
                "word": [segment.word for segment in segments],
                "label": [self.epoch_spec.label(segment) for segment in segments],
                "group": [_cue(window) for window in windows],
                "recording": index,
                "start": [window.start for window in windows],
                "stop": [window.stop for window in windows],
                "ordered": self.dataset.has_order(self.subject),
            }
        )


def _cue(window: Window) -> int:
    """A trial's own number, or a negative one that the repeats after one cue share."""
    segment = window.segment
    return int(segment.trial if segment.cue is None else -1 - segment.cue)
