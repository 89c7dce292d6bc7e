"""Track 3 of the 2020 BCI competition, as public loaders describe it, with fewer channels."""

import numpy as np
import openpyxl

from tests.layouts.matlab import save_mat
from tests.layouts.signals import Planted, folder_of, noise, rhythm

WORDS = ["hello", "help me", "stop", "thank you", "yes"]
NAMES = ["Fp1", "F7", "F3", "Fz", "T7", "C3", "Cz", "Oz"]
PARTS = {"Training": "epo_train", "Validation": "epo_validation", "Test": "epo_test"}


def write_bci_competition(root=None, subjects=(1,), repeats=(4, 1, 2)):
    """Write each word ``repeats`` times into the training, validation and test set."""
    root = folder_of(root, "MNE-bcicompetition2020-data") / "Track#3 Imagined speech classification"
    planted, answers = {}, {}
    for subject in subjects:
        rng, planted[subject] = np.random.default_rng(subject), []
        for (part, struct), n_each in zip(PARTS.items(), repeats, strict=True):
            codes = rng.permutation(np.repeat(np.arange(5), n_each))
            X = np.array([noise(rng, len(NAMES), 795) for _ in codes], float)
            for x, code in zip(X, codes, strict=True):
                x[:, 128:640] += rhythm(code, len(NAMES), 512, 256)
                trial = len(planted[subject]) // 2
                planted[subject] += [
                    Planted(trial, "baseline", WORDS[code], x[:, :128]),
                    Planted(trial, "imagery", WORDS[code], x[:, 128:640]),
                ]
            epo = {
                "clab": NAMES, "fs": 256, "title": "speech", "file": "sample", "x": X.T,
                "y": np.zeros((5, len(X))) if part == "Test" else np.eye(5)[codes].T,
                "t": (np.arange(795) - 128) / 0.256, "className": WORDS,
            }  # fmt: skip
            variables = {struct: epo, "mnt": {"x": np.zeros((len(NAMES), 1)), "clab": NAMES}}
            path = root / f"{part} set/Data_Sample{subject:02d}.mat"
            save_mat(path, variables, "7.3" if part == "Test" else "6")
        answers[subject] = codes + 1
    write_answers(root / "Test set/Track3_Answer Sheet_Test.xlsx", answers)
    return planted


def write_answers(path, answers):
    """Below three rows of titles, each subject has a column of trial numbers and one of labels."""
    book = openpyxl.Workbook()
    sheet = book.active
    for subject, labels in answers.items():
        for row in (2, 3):
            sheet.cell(row, 2 * subject + 1, str(row))
        for number, label in enumerate(labels, start=1):
            sheet.cell(number + 3, 2 * subject, number)
            sheet.cell(number + 3, 2 * subject + 1, label)
    book.active = book.create_sheet("Notes")
    book.save(path)
