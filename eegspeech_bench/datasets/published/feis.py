"""FEIS: sixteen English phonemes on a 14-channel headset (Wellington and Clayton 2019)."""

import os
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from eegspeech_bench.arguments import check_option, plain_arguments
from eegspeech_bench.datasets.base import IMAGERY, Dimensions, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.published.pieces import Piece, join_pieces
from eegspeech_bench.errors import InputError, notice

# Each file's phase and seconds, in the order of a trial.
PHASES = {
    "stimuli": ("perception", 5),
    "articulators": ("fixation", 1),
    "thinking": ("thinking", 5),
    "speaking": ("overt", 5),
    "resting": ("rest", 5),
}
_WORDS = "f fleece goose k m n ng p s sh t thought trap v z zh"
_CHANNELS = "F3 FC5 AF3 F7 T7 P7 O1 O2 P8 T8 F8 AF4 FC6 F4"
_SFREQ = 256
# The files join runs of 64, 48 and 48 trials, and their clock hides the breaks.
_RUN_STARTS = (0, 64, 112)
# The repository renamed the folder in December 2024.
_SUBJECT_FOLDERS = ("data_eeg", "experiments")


class FEIS(SpeechDataset):
    """The 21 English subjects of FEIS.

    Parameters
    ----------
    root : path, optional
        A copy of the repository, or its ``experiments`` or ``data_eeg`` folder. By default
        ``MNE-feis-data`` in the data directory.
    phase : {"thinking", "stimuli", "articulators", "speaking", "resting"}
        The file whose segments are classified by word. Those of the others that every subject
        has on disk are the phases ``thinking``, ``perception``, ``fixation``, ``overt`` and
        ``rest``.
    """

    DIMENSIONS = Dimensions(trials_a_word=10, n_channels=14, sfreq=_SFREQ)
    published_subjects = range(1, 22)

    @plain_arguments
    def __init__(self, root: str | os.PathLike[str] | None = None, phase: str = "thinking") -> None:
        check_option("phase", phase, PHASES)
        self.phase = phase
        self.root = dataset_folder(root, "MNE-feis-data")
        self._on_disk = find_files(self.root)
        self._files = {s: files for s, files in self._on_disk.items() if phase in files}
        self._stems = [s for s in PHASES if all(s in files for files in self._files.values())]
        super().__init__(
            subjects=self._files,
            words=_WORDS.split(),
            interval=(0.0, float(PHASES[phase][1])),
            settings={"phase": phase},
            phases={PHASES[s][0]: (0.0, float(PHASES[s][1])) for s in self._stems if s != phase},
            line_freq=50.0,
            doi="10.5281/zenodo.3369178",
        )
        # Stock MOABB stores results under the code, so each phase needs its own.
        self.code = f"FEIS-{phase.title()}"

    def missing(self) -> str | None:
        """Say how to get the data if no subject has the chosen phase on disk."""
        if self._files:
            return None
        others = [s for s in PHASES if any(s in files for files in self._on_disk.values())]
        only = f", only for {', '.join(others)}" if others else ""
        return (
            f"{self.root} holds no FEIS files for the phase {self.phase}{only}. "
            "Get them with `moabb download feis`, or set root to your copy."
        )

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's file for each phase."""
        return [self._files[subject][s] for s in self._stems] if subject in self._files else []

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's runs, with the phases of each trial laid end to end."""
        subject = self.known_subject(subject)
        files = self._files[subject]
        if any(files[self.phase].parents[1].glob("chinese-*")):
            notice("FEIS's two Chinese subjects were left out: their files have no labels.")
        words: dict[int, tuple[str, Path]] = {}
        pieces = []
        for stem in self._stems:
            phase = IMAGERY if stem == self.phase else PHASES[stem][0]
            for piece in _read_pieces(files[stem], phase, PHASES[stem][1] * _SFREQ):
                word, first = words.setdefault(piece.trial, (piece.word, files[stem]))
                if piece.word != word:
                    raise InputError(
                        f"{files[stem]}: epoch {piece.trial} is {piece.word!r} here, "
                        f"but {word!r} in {first.name}."
                    )
                pieces.append(piece)
        pieces.sort(key=lambda piece: piece.trial)
        info = mne.create_info(_CHANNELS.split(), _SFREQ, "eeg")
        for run, members in groupby(pieces, lambda piece: bisect_right(_RUN_STARTS, piece.trial)):
            yield join_pieces(list(members), info, str(run))


def find_files(root: Path) -> dict[Subject, dict[str, Path]]:
    """Return each subject's file for each phase that is on disk."""
    # Zenodo's archive unpacks into one more folder.
    parents = [root / name for name in _SUBJECT_FOLDERS] + [root]
    parents += [folder for name in _SUBJECT_FOLDERS for folder in sorted(root.glob(f"*/{name}"))]
    found: dict[Subject, dict[str, Path]] = {}
    for subject in FEIS.published_subjects:
        for stem in PHASES:
            places = (p / f"{subject:02d}/{stem}{end}" for p in parents for end in (".zip", ".csv"))
            if path := next((place for place in places if place.is_file()), None):
                found.setdefault(subject, {})[stem] = path
    return found


def _read_pieces(path: Path, phase: str, n_times: int) -> Iterator[Piece]:
    table = _read_table(path)
    signals = table[_CHANNELS.split()].to_numpy()
    labels = table["Label"].to_numpy()
    # Rows are grouped by epoch, since some clocks have rounding noise.
    for epoch, rows in table.groupby("Epoch").indices.items():
        words = set(labels[rows])
        if len(words) != 1 or not words <= set(_WORDS.split()):
            raise InputError(f"{path}: epoch {epoch} is not labelled with one phoneme: {words}.")
        if len(rows) > n_times:
            raise InputError(f"{path}: epoch {epoch} has {len(rows)} rows, not {n_times}.")
        if len(rows) < n_times:
            notice(f"{path}: epoch {epoch} has {len(rows)} of {n_times} rows, and was left out.")
        else:
            yield Piece(signals[rows].T, words.pop(), int(epoch), phase)


def _read_table(path: Path) -> pd.DataFrame:
    types = {"Epoch": np.int64, "Label": str} | dict.fromkeys(_CHANNELS.split(), np.float64)
    options = {"usecols": types.__contains__, "dtype": types}
    try:
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive, archive.open(f"{path.stem}.csv") as file:
                table = pd.read_csv(file, **options)
        else:
            table = pd.read_csv(path, **options)
    except KeyError:
        raise InputError(f"{path}: does not hold {path.stem}.csv.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError) as error:
        raise InputError(f"{path}: is damaged or cut short: {error}") from error
    if absent := [column for column in types if column not in table]:
        what = "labels" if "Label" in absent else f"column {absent[0]}"
        raise InputError(f"{path}: has no {what}.")
    if table.empty:
        raise InputError(f"{path}: holds no trials.")
    return table
