"""Kara One: seven phonemic prompts and four words (Zhao and Rudzicz 2015)."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import mne
from pydantic import PositiveFloat

from eegspeech_bench.arguments import conforms, plain_arguments
from eegspeech_bench.channels import standard_name
from eegspeech_bench.datasets.base import IMAGERY, Dimensions, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.cnt import read_cnt
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.published.kara_one_trials import PROMPTS, read_segments
from eegspeech_bench.errors import InputError

INTERVALS = "epoch_inds.mat"
LABELS = "kinect_data/labels.txt"
_ARCHIVE_ROOT = "p/spoclab/users/szhao/EEG/data"
_SCALP = (
    "Fp1 Fpz Fp2 AF3 AF4 F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 T7 C5 C3 "
    "C1 Cz C2 C4 C6 T8 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 P7 P5 P3 P1 Pz P2 P4 P6 P8 PO7 PO5 PO3 "
    "POz PO4 PO6 PO8 CB1 O1 Oz O2 CB2"
)
_EYES = ("VEO", "HEO")
# The phases vary in length, and a segment must not reach into the next one. Clearing is
# nominally 5 s, but has been seen to last 3.35 s.
_DURATIONS = {IMAGERY: 4.8, "rest": 3.3, "cue": 1.5, "overt": 1.0}
_WORD_GROUPS = {"noun": ("pat", "pot"), "verb": ("gnaw", "knew")}


class KaraOne(SpeechDataset):
    """Kara One, from each subject's ``.cnt``, ``epoch_inds.mat`` and ``labels.txt``.

    The authors' clearing, stimulus, thinking and speaking states are the phases ``rest``,
    ``cue``, ``imagery`` and ``overt``. The 62 scalp electrodes are the EEG, and the two eye
    channels are kept for EOG correction. The channel called EMG is dropped with the others: it
    is a colour sensor that follows the phase.

    Parameters
    ----------
    root : path, optional
        The folder of the subjects' folders, or the one that their archives were unpacked in.
        By default ``MNE-karaone-data`` in the data directory.
    durations : mapping, optional
        Seconds to take from the start of a phase, in place of 4.8 for ``imagery``, 3.3 for
        ``rest``, 1.5 for ``cue`` and 1 for ``overt``. A phase that was over sooner is left out.
    class_groups : mapping, optional
        Groups of prompts. By default the four words, as nouns and verbs.
    """

    DIMENSIONS = Dimensions(trials_a_word=15, n_channels=62, sfreq=1000, peak_bytes=2.4e9)
    published_subjects: Sequence[str] = (
        "MM05", "MM08", "MM09", "MM10", "MM11", "MM12", "MM14", "MM15", "MM16", "MM18", "MM19",
        "MM20", "MM21", "P02",
    )  # fmt: skip

    @plain_arguments
    def __init__(
        self,
        root: str | os.PathLike[str] | None = None,
        durations: Mapping[str, float] | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self._durations = _DURATIONS | dict(durations or {})
        for phase, seconds in self._durations.items():
            if phase not in _DURATIONS or not conforms(seconds, PositiveFloat):
                raise InputError(
                    f"durations must give positive seconds for any of {', '.join(_DURATIONS)}, "
                    f"got {phase}: {seconds!r}."
                )
        self.root = dataset_folder(root, "MNE-karaone-data")
        self._folders = {s: f for s in self.published_subjects if (f := self._find_folder(s))}
        class_groups = _WORD_GROUPS if class_groups is None else class_groups
        super().__init__(
            subjects=self._folders,
            words=PROMPTS,
            interval=(0.0, self._durations[IMAGERY]),
            settings={"durations": self._durations, "class_groups": class_groups},
            phases={phase: (0.0, seconds) for phase, seconds in self._durations.items()},
            reference="rest",
            line_freq=60.0,
            class_groups=class_groups,
        )

    def missing(self) -> str | None:
        """Say how to get the data if no subject is on disk."""
        if self._folders:
            return None
        return (
            f"{self.root} holds no Kara One subject. "
            "Get it with `moabb download kara-one`, or set root to your copy."
        )

    def files(self, subject: Subject) -> list[Path]:
        """List those of a subject's recording, intervals and labels that are on disk."""
        folder = self._folders.get(str(subject))
        return _subject_files(folder) if folder else []

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Open a subject's one recording, without loading its samples."""
        folder = self._folders[str(self.known_subject(subject))]
        recordings = _recordings(folder)
        if len(recordings) > 1:
            names = ", ".join(path.name for path in recordings)
            raise InputError(
                f"{folder}: {INTERVALS} describes one recording, but here are {names}."
            )
        for path in (*(recordings or [folder / "*.cnt"]), folder / INTERVALS, folder / LABELS):
            if not path.is_file():
                raise InputError(
                    f"{path}: is missing. Run `moabb download kara-one --subjects {subject}`."
                )
        raw = _scalp_and_eyes(read_cnt(recordings[0]), recordings[0])
        segments = read_segments(
            folder / INTERVALS, folder / LABELS, self._durations, raw.info["sfreq"], raw.n_times
        )
        yield Run("1", "1", raw, segments)

    def _find_folder(self, subject: str) -> Path | None:
        places = [self.root / subject, self.root / _ARCHIVE_ROOT / subject]
        places += [self.root / subject / _ARCHIVE_ROOT / subject]
        places += [self.root] if self.root.name == subject else []
        fullest = max(places, key=lambda folder: len(_subject_files(folder)))
        return fullest if _subject_files(fullest) else None


def _recordings(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.[cC][nN][tT]") if not path.name.startswith("."))


def _subject_files(folder: Path) -> list[Path]:
    return [p for p in (*_recordings(folder), folder / INTERVALS, folder / LABELS) if p.is_file()]


def _scalp_and_eyes(raw: mne.io.BaseRaw, path: Path) -> mne.io.BaseRaw:
    raw.rename_channels(standard_name, verbose="error")
    scalp = _SCALP.split()
    if absent := [name for name in scalp if name not in raw.ch_names]:
        raise InputError(
            f"{path}: lacks {len(absent)} of Kara One's electrodes, such as {absent[0]}."
        )
    eyes = [name for name in _EYES if name in raw.ch_names]
    return raw.pick(scalp + eyes).set_channel_types(dict.fromkeys(eyes, "eog"), verbose="error")
