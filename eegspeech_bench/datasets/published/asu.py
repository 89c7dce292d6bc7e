"""The imagined-speech recordings of Arizona State University (Nguyen et al. 2017)."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.arguments import check_option, plain_arguments
from eegspeech_bench.datasets.base import IMAGERY, Dimensions, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.matlab import read_cells
from eegspeech_bench.datasets.formats.units import MICROVOLT, check_unit, to_volts
from eegspeech_bench.datasets.location import data_directory, dataset_folder
from eegspeech_bench.datasets.own.file_pattern import FilePattern
from eegspeech_bench.datasets.published.pieces import Piece, join_pieces
from eegspeech_bench.errors import InputError, notice


@dataclass(frozen=True)
class _AsuTask:
    """A task's folder and tag in file names, its rows' words, and its subjects in MOABB's order."""

    folder: str
    tag: str
    words: tuple[str, ...]
    subjects: tuple[int, ...]


TASKS = {
    "vowels": _AsuTask("Vowels", "v", ("a", "i", "u"), (4, 5, 8, 9, 11, 12, 13, 15)),
    "short-words": _AsuTask("Short_words", "s", ("out", "in", "up"), (1, 3, 5, 6, 8, 12)),
    "long-words": _AsuTask("Long_words", "l", ("cooperate", "independent"), (2, 3, 6, 7, 9, 11)),
    "short-long-words": _AsuTask(
        "Short_Long_words", "sl", ("cooperate", "in"), (1, 5, 8, 9, 10, 14)
    ),
}
# MOABB's own download takes each task from this deposit on NEMAR.
_DEPOSITS = {
    "nm000261": "vowels",
    "nm000257": "short-words",
    "nm000252": "long-words",
    "nm000224": "short-long-words",
}
_SFREQ = 256
_VARIABLES = {
    IMAGERY: "eeg_data_wrt_task_rep_no_eog_256Hz_last_beep",
    "rest": "eeg_data_wrt_task_rep_no_eog_256Hz_end_trial",
}
_SECONDS = {IMAGERY: 5, "rest": 2}
_ROW_COUNTS = (64, 80)
# Rows 1, 10, 33 and 64 were moved from the cap to the eyes.
_FIRST_39 = (
    "EOG1 Fz F3 F7 FT9 FC5 FC1 C3 T7 EOG2 CP5 CP1 Pz P3 P7 O1 Oz O2 P4 P8 TP10 CP6 CP2 Cz C4 T8 "
    "FT10 FC6 FC2 F4 F8 Fp2 EOG3 AF3 AFz F1 F5 FT7 FC3"
)
_C1_TO_F6 = "C1 C5 TP7 CP3 P1 P5 PO7 PO3 POz PO4 PO8 P6 P2 CPz CP4 TP8 C6 C2 FC4 FT8 F6"
_LAYOUTS = {
    "moabb": f"{_FIRST_39} {_C1_TO_F6} AF8 AF4 F2 EOG4",
    "fcz": f"{_FIRST_39} FCz {_C1_TO_F6} F2 AF4 EOG4",
}


class ASU(SpeechDataset):
    """One of ASU's four tasks: whole 5 s trials, each with the 2 s of rest that follows it.

    Subjects have the papers' numbers, so 8 is one person in every task. The files keep no
    recording order, so ``trial`` is only an id.

    Parameters
    ----------
    task : {"vowels", "short-words", "long-words", "short-long-words"}
        Which words were imagined.
    root : path, optional
        A folder that holds, at any depth, the authors' files or MOABB's renamed ones. By
        default, the folders in the data directory that MOABB uses, its copy from NEMAR too.
    layout : {"moabb", "fcz"}
        The names of rows 40 to 63, which the files do not give and published lists disagree
        on. ``fcz`` has FCz in row 40.
    unit : str, optional
        What the files' numbers are. By default microvolts, if their size is that of EEG.
    """

    DIMENSIONS = Dimensions(trials_a_word=100, n_channels=60, sfreq=256)

    @plain_arguments
    def __init__(
        self,
        task: str = "vowels",
        root: str | os.PathLike[str] | None = None,
        layout: str = "moabb",
        unit: str | None = None,
    ) -> None:
        self.task = re.sub("[ _]", "-", str(task).casefold())
        check_option("task", self.task, TASKS)
        check_option("layout", layout, _LAYOUTS)
        check_unit(unit)
        self._task = TASKS[self.task]
        self.published_subjects = self._task.subjects
        self.root = dataset_folder(root, f"MNE-nguyen2017{self._task.tag}-data")
        self._files = self._find_files(self.root)
        if root is None:
            deposit = next(name for name, task in _DEPOSITS.items() if task == self.task)
            self._files = self._find_files(data_directory() / "NEMAR" / deposit) | self._files
        super().__init__(
            subjects=sorted(self._files),
            words=self._task.words,
            interval=(0.0, float(_SECONDS[IMAGERY])),
            settings={"task": self.task, "layout": layout, "unit": unit},
            phases={"rest": (0.0, float(_SECONDS["rest"]))},
            reference="rest",
            order_known=False,
            doi="10.1088/1741-2552/aa8235",
        )
        # Stock MOABB stores results under the code, so each task needs its own.
        self.code = f"ASU-{self._task.folder.title().replace('_', '')}"

    def missing(self) -> str | None:
        """Say how to get the data if no subject is on disk."""
        if self._files:
            return None
        return (
            f"{self.root} holds no files of ASU's {self.task} task. "
            f"Get them with `moabb download asu-{self.task}`, or set root to your copy."
        )

    def find_subject(self, name: Subject) -> Subject | None:
        """Return the subject, whom the papers call ``S8`` rather than ``8``."""
        return super().find_subject(re.sub("^[Ss](?=[0-9])", "", str(name).strip()))

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's one file."""
        return [self._files[subject]] if subject in self._files else []

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's trials as one run, class by class."""
        subject = self.known_subject(subject)
        path = self._files[subject]
        names = _LAYOUTS[self.settings["layout"]].split()
        kinds = ["eog" if name.startswith("EOG") else "eeg" for name in names]
        run = join_pieces(
            _read_pieces(path, self._task.words, len(names)), mne.create_info(names, _SFREQ, kinds)
        )
        to_volts(run.raw, path, np.full(len(names), MICROVOLT), self.settings["unit"])
        notice(
            "ASU's files name no electrodes, and published lists disagree from row 40 on. "
            f"The {self.settings['layout']!r} layout was used."
        )
        yield run

    def _find_files(self, root: Path) -> dict[Subject, Path]:
        task = self._task
        # Two further files, of other experiments, have longer endings.
        original = rf"sub_(\d+)[a-z]?_ch(?:64|80)_{task.tag}_eog_removed_256hz(?:_bw20)?"
        originals: dict[Subject, Path] = {}
        renamed: dict[Subject, Path] = {}
        for path in (found.path for found in FilePattern("**/sub*.mat").find(root)):
            folder = path.parent.parent if path.parent.name == "sourcedata" else path.parent
            named = _task_of(folder)
            if name := re.fullmatch(original, path.stem.casefold()):
                originals.setdefault(int(name[1]), path)
            # MOABB numbers each task's subjects from 1, and only the folder tells the task.
            elif (name := re.fullmatch(r"sub-(\d+)", path.stem)) and (
                named == self.task or (named is None and root in (folder, path.parent))
            ):
                if not 1 <= int(name[1]) <= len(task.subjects):
                    raise InputError(f"{path}: {self.task} has {len(task.subjects)} subjects.")
                renamed.setdefault(task.subjects[int(name[1]) - 1], path)
        return renamed | originals


def _task_of(folder: Path) -> str | None:
    folders = {task.folder.casefold(): name for name, task in TASKS.items()}
    return (folders | _DEPOSITS).get(folder.name.casefold())


def _read_pieces(path: Path, words: tuple[str, ...], n_channels: int) -> list[Piece]:
    cells = read_cells(path, [_VARIABLES[IMAGERY]], optional=[_VARIABLES["rest"]])
    shape = cells[_VARIABLES[IMAGERY]].shape
    if shape[0] != len(words):
        raise InputError(
            f"{path}: has {shape[0]} classes, but this task has {len(words)}: {', '.join(words)}."
        )
    if _VARIABLES["rest"] not in cells:
        notice(f"{path} has no rest segments.")
    elif cells[_VARIABLES["rest"]].shape != shape:
        raise InputError(f"{path}: its imagery and its rest segments differ in number.")
    pieces, n_empty = [], 0
    for trial, (row, column) in enumerate(np.ndindex(shape)):
        for phase, variable in _VARIABLES.items():
            if variable not in cells:
                continue
            data, n_times = cells[variable][row, column], _SECONDS[phase] * _SFREQ
            if data.size == 0:
                n_empty += 1
            elif data.shape in [(n_rows, n_times) for n_rows in _ROW_COUNTS]:
                pieces.append(Piece(data[:n_channels], words[row], trial, phase))
            else:
                raise InputError(
                    f"{path}: {phase} {column + 1} of {words[row]!r} is shaped {data.shape}, "
                    f"not 64 or 80 channels by {n_times} samples."
                )
    if not any(piece.phase == IMAGERY for piece in pieces):
        raise InputError(f"{path}: holds no trials.")
    if n_empty:
        notice(f"{path}: {n_empty} of its segments are empty, and were left out.")
    return pieces
