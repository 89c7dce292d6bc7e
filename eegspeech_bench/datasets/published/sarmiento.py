"""Five imagined Spanish vowels, each in a recording of its own (Sarmiento et al. 2021)."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import mne
import numpy as np

from eegspeech_bench.datasets.base import Dimensions, Run, Segment, SpeechDataset, Subject
from eegspeech_bench.datasets.formats import rar
from eegspeech_bench.datasets.formats.matlab import created_on, read_matlab
from eegspeech_bench.datasets.formats.units import MICROVOLT
from eegspeech_bench.datasets.formats.variables import NUMBERS, listing
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.own.file_pattern import FilePattern
from eegspeech_bench.errors import InputError, notice

_VOWELS = ("a", "e", "i", "o", "u")
_RECORDING = re.compile(r"s(\d+)a([1-5])\.mat", re.IGNORECASE)
_SFREQ = 128
_N_ROWS, _COUNTER_ROW, _EEG_ROWS = 23, 1, slice(2, 16)
_COUNTER_PERIOD = 129
# The electrodes were not where the headset has them, so its names would mislead.
_CHANNELS = [f"E{number}" for number in range(1, 15)]
# The files have no markers: each trial is 3 s of rest, then 4 s of imagery.
_N_TRIALS, _REST_SECONDS, _IMAGERY_SECONDS = 25, 3, 4


class Sarmiento(SpeechDataset):
    """Database BD2 of Sarmiento et al. 2021: 50 people imagine five vowels, 25 times each.

    Each vowel was recorded in one file, so the design gives the label away.

    Parameters
    ----------
    root : path, optional
        A folder that holds, at any depth, the archives ``ST1.rar`` onward or their contents. By
        default ``MNE-sarmiento2021-data`` in the data directory.
    """

    DIMENSIONS = Dimensions(trials_a_word=_N_TRIALS, n_channels=len(_CHANNELS), sfreq=_SFREQ)
    published_subjects = range(1, 51)

    def __init__(self, root: str | os.PathLike[str] | None = None) -> None:
        self.root = dataset_folder(root, "MNE-sarmiento2021-data")
        self._files = _find_files(self.root)
        super().__init__(
            subjects=sorted(self._files),
            words=_VOWELS,
            interval=(0.0, float(_IMAGERY_SECONDS)),
            settings={},
            phases={"rest": (0.0, float(_REST_SECONDS))},
            reference="rest",
            line_freq=60.0,
            doi="10.3390/s21196503",
        )

    def missing(self) -> str | None:
        """Say how to get the data if no subject is on disk, or how to open it."""
        if not self._files:
            return (
                f"{self.root} holds none of Sarmiento's files. "
                "Get them with `moabb download sarmiento-vowels`, or set root to your copy."
            )
        if all(_is_archive(files[0]) for files in self._files.values()) and not rar.can_read_rar():
            return f"{self.root}: {rar.NO_LIBRARY}"
        return None

    def find_subject(self, name: Subject) -> Subject | None:
        """Return the subject, whom the files call ``ST8`` or ``s8`` rather than ``8``."""
        return super().find_subject(re.sub("(?i)^st?(?=[0-9])", "", str(name).strip()))

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's archive, or their five recordings."""
        return list(self._files.get(subject, ()))

    def is_whole(self, subject: Subject) -> bool:
        """Whether a subject's archive, or each of their recordings, is on disk."""
        files = self.files(subject)
        return len(files) == len(_VOWELS) or any(map(_is_archive, files))

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's recordings, one a vowel, in the order in which they were saved."""
        subject = self.known_subject(subject)
        recordings = read_recordings(self._files[subject])
        starts = {vowel: created_on(content) for vowel, (_, content) in recordings.items()}
        dated = all(starts.values())
        order = sorted(recordings, key=lambda vowel: (starts[vowel] if dated else None, vowel))
        n_broken = 0
        for position, vowel in enumerate(order):
            rows = _rows(*recordings[vowel])
            info = mne.create_info(_CHANNELS, _SFREQ, "eeg")
            raw = mne.io.RawArray(rows[_EEG_ROWS] * MICROVOLT, info, verbose="error")
            skips = np.diff(rows[_COUNTER_ROW]) % _COUNTER_PERIOD != 1
            segments = []
            for repeat in range(_N_TRIALS):
                trial = position * _N_TRIALS + repeat
                rest = repeat * (_REST_SECONDS + _IMAGERY_SECONDS) * _SFREQ
                onset = rest + _REST_SECONDS * _SFREQ
                segments += [Segment(rest, vowel, trial, "rest"), Segment(onset, vowel, trial)]
                n_broken += skips[onset : onset + _IMAGERY_SECONDS * _SFREQ - 1].any()
            yield Run("1", str(position + 1), raw, segments)
        if n_broken:
            notice(
                f"Subject {subject}: the headset lost samples in {n_broken} of the trials, which "
                "were kept. The later trials of those files may be off their times."
            )
        notice("Sarmiento's files name no electrodes. They are E1 to E14, without positions.")


def read_recordings(files: list[Path]) -> dict[str, tuple[Path, bytes]]:
    """Return each vowel's file name and content, from one subject's archive or recordings."""
    if _is_archive(files[0]):
        contents = {files[0] / PurePosixPath(n).name: c for n, c in rar.read_rar(files[0]).items()}
    else:
        contents = {path: path.read_bytes() for path in files}
    recordings: dict[str, tuple[Path, bytes]] = {}
    for path, content in contents.items():
        if name := _RECORDING.fullmatch(path.name):
            vowel = _VOWELS[int(name[2]) - 1]
            if vowel in recordings:
                raise InputError(f"{path}: is a second recording of the vowel {vowel}.")
            recordings[vowel] = path, content
    if absent := [f"A{n} ({v})" for n, v in enumerate(_VOWELS, start=1) if v not in recordings]:
        where = files[0] if _is_archive(files[0]) else f"{files[0]}: its subject"
        raise InputError(f"{where} lacks the recording {', '.join(absent)}.")
    return recordings


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".rar"


def _find_files(root: Path) -> dict[Subject, list[Path]]:
    """Unpacked recordings come before their archive, if all are there."""
    unpacked: dict[Subject, dict[str, Path]] = {}
    for found in FilePattern("**/s*a*.mat").find(root):
        if name := _RECORDING.fullmatch(found.path.name):
            unpacked.setdefault(int(name[1]), {}).setdefault(name[2], found.path)
    files = {subject: list(paths.values()) for subject, paths in unpacked.items()}
    for found in FilePattern("**/ST{subject:d}.rar").find(root):
        subject = int(str(found.subject))
        if len(unpacked.get(subject, ())) < len(_VOWELS):
            files[subject] = [found.path]
    return files


def _rows(path: Path, content: bytes) -> np.ndarray:
    variables = read_matlab(path, content)
    matrix = variables.get("ans")
    if matrix is None or matrix.kind != NUMBERS or matrix.shape[:-1] != (_N_ROWS,):
        raise InputError(f"{path}: has no variable ans of {_N_ROWS} rows. {listing(variables)}")
    return matrix.read()
