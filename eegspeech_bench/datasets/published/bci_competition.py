"""Five imagined words and phrases: track 3 of the 2020 International BCI Competition."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import openpyxl

from eegspeech_bench.datasets.base import Dimensions, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.matlab import read_matlab
from eegspeech_bench.datasets.formats.variables import reading
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.own.array_trials import array_trials
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.file_pattern import FilePattern
from eegspeech_bench.datasets.own.trial_variables import COLUMNS, TrialVariables, VariableNames
from eegspeech_bench.errors import InputError, notice

_WORDS = {"1": "hello", "2": "help me", "3": "stop", "4": "thank you", "5": "yes"}
# Each part is a run, and has a struct of its own name.
_STRUCTS = {"training": "epo_train", "validation": "epo_validation", "test": "epo_test"}
_ANSWERS = "Track3_Answer Sheet_Test.xlsx"
# The other tracks' files have the same names.
_OTHER_TRACK = re.compile(r"track\W*[1245]", re.IGNORECASE)
_FIRST_SECOND = -0.5


class BCICompetition2020(SpeechDataset):
    """Track 3 of the 2020 International BCI Competition: 15 people, 400 trials each.

    The runs are ``training``, ``validation`` and ``test``. The files keep neither the order of
    recording, nor which trials followed one cue.

    Parameters
    ----------
    root : path, optional
        A folder that holds, at any depth, ``Training set``, ``Validation set`` and ``Test set``.
        By default ``MNE-bcicompetition2020-data`` in the data directory.
    """

    DIMENSIONS = Dimensions(trials_a_word=80, n_channels=64, sfreq=256)
    published_subjects = range(1, 16)

    def __init__(self, root: str | os.PathLike[str] | None = None) -> None:
        self.root = dataset_folder(root, "MNE-bcicompetition2020-data")
        self._files: dict[Subject, dict[str, Path]] = {}
        for part in _STRUCTS:
            for found in FilePattern(f"**/{part}*set/Data_Sample{{subject:d}}*.mat").find(
                self.root
            ):
                if not _OTHER_TRACK.search(found.path.relative_to(self.root).as_posix()):
                    self._files.setdefault(int(str(found.subject)), {}).setdefault(part, found.path)
        self._answers = [found.path for found in FilePattern(f"**/{_ANSWERS}").find(self.root)][:1]
        super().__init__(
            subjects=sorted(self._files),
            words=_WORDS.values(),
            interval=(0.0, 2.0),
            settings={},
            phases={"baseline": (_FIRST_SECOND, 0.0)},
            reference="baseline",
            order_known=False,
            line_freq=60.0,
        )

    def missing(self) -> str | None:
        """Say how to get the data if no subject is on disk."""
        if self._files:
            return None
        return (
            f"{self.root} has no Training set/Data_Sample01.mat. Get the folder of track 3 from "
            "https://osf.io/pq7vb and put it there, or set root to your copy."
        )

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's file of each part, and the test set's answers."""
        return [*self._files[subject].values(), *self._answers] if subject in self._files else []

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read each of a subject's three parts as a run."""
        subject = self.known_subject(subject)
        files = dict(self._files[subject])
        if absent := [part for part in _STRUCTS if part not in files]:
            notice(f"Subject {subject} has no {' or '.join(absent)} set on disk.")
        if "test" in files and not self._answers:
            if len(files) == 1:
                raise InputError(f"{files['test']}: has no labels without {_ANSWERS}.")
            notice(f"The test set was left out: its labels are in {_ANSWERS}, which is missing.")
            del files["test"]
        notice(
            "In the 2020 competition several trials followed each cue, and the files do not say "
            "which. A split within a subject, the official one too, may part them."
        )
        n_trials = 0
        for part, path in files.items():
            trials = self._described(int(subject), part, path)
            trials.check_covers(self.phases)
            for note in trials.notes:
                notice(note)
            segments = [
                trials.segment(row, _WORDS[label], n_trials + row, phase, None)
                for row, label in enumerate(trials.labels)
                for phase in self.phases
            ]
            n_trials += len(trials.labels)
            yield Run("1", part, trials.joined(*trials.read(), range(len(trials.labels))), segments)

    def _described(self, subject: int, part: str, path: Path) -> CutTrials:
        struct = _STRUCTS[part]
        spec = VariableNames(
            data=f"{struct}.x", labels=f"{struct}.y", axes=("time", "channel", "trial"),
            sfreq=f"{struct}.fs", tmin=_FIRST_SECOND, channels=f"{struct}.clab", names_labels=True,
            known=(*COLUMNS, "labels") if part == "test" else COLUMNS,
        )  # fmt: skip
        trials = array_trials(TrialVariables(path, read_matlab(path)), spec)
        if part != "test":
            if trials.n_hot != len(_WORDS) or not all(trials.labels):
                raise InputError(
                    f"{path}: {struct}.y does not give each trial one of five classes."
                )
            return trials
        # Each subject has a column of trial numbers, and then one of labels.
        answers = [f"{n:g}" for n in _numbers_in(self._answers[0], column=2 * subject + 1)]
        if len(answers) != len(trials.labels) or not set(answers) <= _WORDS.keys():
            raise InputError(
                f"{self._answers[0]}: column {2 * subject + 1} should hold subject {subject}'s "
                f"{len(trials.labels)} labels, each from 1 to 5."
            )
        return replace(trials, labels=answers)


def _numbers_in(path: Path, column: int) -> list[float]:
    """Return the numbers in a column of the first sheet, counted from 1. Titles are skipped."""
    with reading(path, "Excel"):
        sheet = openpyxl.load_workbook(path, data_only=True).worksheets[0]
    (cells,) = sheet.iter_cols(column, column, values_only=True)
    return [cell for cell in cells if type(cell) in (int, float)]
