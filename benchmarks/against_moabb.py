"""Time the runner against stock MOABB, on equal data, pipelines and folds.

    python benchmarks/against_moabb.py covariance FOLDER    # eegmmidb's S001/S001R04.edf, ...
    python benchmarks/against_moabb.py networks FOLDER [--subjects 2] [--epochs 3]
    python benchmarks/against_moabb.py resnet [--trials 200]

Our time includes the report. Imports are left out on both sides, and ours starts with no store and
no cache. Stock MOABB gets pyRiemann's TangentSpace and MDM, and braindecode's EEGClassifier, where
our files name their faster forms.
"""

import argparse
import io
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import mne
import numpy as np
import torch
import yaml
from braindecode import EEGClassifier
from common import write
from joblib import Parallel, delayed
from mne.decoding import Scaler
from moabb.evaluations import WithinSessionEvaluation
from moabb.paradigms import MotorImagery
from pyriemann import classification, tangentspace
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from eegspeech_bench import benchmark, bind
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.pipelines import MDM, NeuralClassifier, TangentSpace
from eegspeech_bench.pipelines.binding import configure
from eegspeech_bench.results.loading import load_results
from eegspeech_bench.workflows.selection import select_datasets, select_methods

SEED = 42
NETWORKS = {"EEGNet": 3e-3, "ShallowFBCSPNet": 1e-3}  # With their learning rates.
TARGETS = {"covariance": 3, "resnet": 3}
TANGENT_SVM = {
    "name": "Tangent space + SVM",
    "pipeline": [
        {"name": "Covariances", "from": "pyriemann.estimation", "parameters": {"estimator": "oas"}},
        {"name": "TangentSpace", "from": "eegspeech_bench.pipelines"},
        {"name": "SVC", "from": "sklearn.svm", "parameters": {"kernel": "linear"}},
    ],
}


def network(module: str, epochs: int) -> dict[str, Any]:
    """Describe a network that trains on every training trial, for exactly ``epochs``."""
    parameters = {"module": module, "lr": NETWORKS[module], "max_epochs": epochs, "validation": 0}
    step = {"name": "NeuralClassifier", "from": "eegspeech_bench.pipelines"}
    return {"name": module, "pipeline": [step | {"parameters": parameters}]}


def saved(document: dict[str, Any], path: Path) -> Path:
    path.write_text(yaml.safe_dump(document))
    return path


def signature(predicted: np.ndarray) -> float:
    """Encode a fold's predictions as one number, since MOABB keeps only a score."""
    return float(predicted @ np.sqrt(np.arange(2, len(predicted) + 2)))


def scorer(model: Any, X: np.ndarray, y: np.ndarray) -> float:
    return signature(model.predict(X))


def warm_up() -> None:
    """Import what libraries put off until its first use."""
    import matplotlib.backends.backend_pdf  # noqa: F401

    import eegspeech_bench.pipelines.training.neural  # noqa: F401

    # A recording's times make MNE load numba, and the first optimiser loads torch's compiler.
    _ = mne.io.RawArray(np.zeros((1, 2)), mne.create_info(1, 1.0), verbose="error").times
    torch.optim.Adam([torch.zeros(1, requires_grad=True)])


def as_stock(step: Any) -> list[Any]:
    """Return a step as a MOABB user would write it: with the libraries' own classes."""
    if isinstance(step, NeuralClassifier):
        classifier = EEGClassifier(
            step.module, optimizer=torch.optim.Adam, lr=step.lr, batch_size=step.batch_size,
            max_epochs=step.max_epochs, train_split=None, iterator_train__drop_last=False,
            verbose=0,
        )  # fmt: skip
        return [Scaler(scalings="mean"), FunctionTransformer(np.float32), classifier]
    stock = {TangentSpace: tangentspace.TangentSpace, MDM: classification.MDM}
    return [stock.get(type(step), type(step))(**step.get_params(deep=False))]


def compare(
    folder: Path, data: Path, pipelines: list, band: tuple, n_folds: int, args: argparse.Namespace
) -> None:
    (dataset,) = (named.value for named in select_datasets(data))
    subjects = dataset.subject_list = dataset.subject_list[: args.subjects]
    # Networks draw other random numbers on each side, so only their scores can be compared.
    exact = args.case != "networks"
    methods = select_methods(pipelines)
    info = ImaginedSpeech(*band).info(dataset)
    as_moabb = {"fmin": band[0], "fmax": band[1], "notch": False, "filtering": "recording"}
    paradigm = write(folder, "paradigm", "ImaginedSpeech", **as_moabb)
    protocol = write(folder, "evaluation", "WithinSession", n_splits=n_folds)

    warm_up()
    started = perf_counter()
    with redirect_stdout(io.StringIO()):
        scores = benchmark(
            pipelines, data, paradigm, protocol, subjects=subjects, results=folder / "ours",
            output=folder / "report", threads=2, refits=args.case == "covariance",
        )  # fmt: skip
    ours = perf_counter() - started
    print(f"ours, 2 workers, with the report: {ours:.1f} s; {means(scores)}", flush=True)
    rows = load_results(folder / "ours").predictions
    rows = rows.assign(code=rows["y_pred"].astype(str).map(info.classes.index))
    folds = rows.groupby(["pipeline", "subject", "fold"], observed=True)["code"]
    expected = folds.apply(lambda codes: signature(codes.to_numpy())).groupby(level=[0, 1]).mean()

    # MOABB's interval includes its end, so it is given one sample less.
    tmax = dataset.interval[1] - dataset.interval[0] - 1 / info.sfreq
    scoring = scorer if exact else "balanced_accuracy"
    stock = MotorImagery(fmin=band[0], fmax=band[1], tmax=tmax, scorer=scoring)
    bound = {}
    for method in methods:
        steps = [new for _, step in method.estimator.steps for new in as_stock(step)]
        pipeline = make_pipeline(*steps)
        bound[method.name] = bind(configure(pipeline, seed=SEED), info) if exact else pipeline
    seconds = []
    for n_jobs in args.jobs:
        Parallel(n_jobs)(delayed(warm_up)() for _ in range(4 * n_jobs))
        evaluation = WithinSessionEvaluation(
            stock, [dataset], SEED, n_jobs, overwrite=True, hdf5_path=str(folder), n_splits=n_folds
        )
        started = perf_counter()
        table = evaluation.process(bound)
        seconds.append(perf_counter() - started)
        same = [
            np.isclose(r.score, expected[r.pipeline, str(r.subject)]) for r in table.itertuples()
        ]
        equal = f"equal predictions for {sum(same)} of {len(same)} pairs of pipeline and subject"
        print(
            f"stock MOABB, n_jobs={n_jobs}: {seconds[-1]:.1f} s; "
            f"{equal if exact else means(table)}",
            flush=True,
        )
    target = f" (target {TARGETS[args.case]})" if args.case in TARGETS else ""
    print(f"ratio to the better stock time: {min(seconds) / ours:.1f}{target}")


def means(table: Any) -> str:
    scores = table.groupby("pipeline", observed=True)["score"].mean()
    return "mean scores: " + ", ".join(f"{name} {score:.1%}" for name, score in scores.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=["covariance", "networks", "resnet"])
    parser.add_argument("folder", nargs="?", type=Path, help="the eegmmidb recordings")
    parser.add_argument("--trials", type=int, default=200, help="for resnet")
    parser.add_argument("--subjects", type=int, help="how many; all, or two for networks")
    parser.add_argument("--epochs", type=int, default=3, help="for networks")
    parser.add_argument("--jobs", type=int, nargs="+", default=[1, 2], help="stock MOABB's n_jobs")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    mne.set_log_level("ERROR")
    with TemporaryDirectory() as name:
        folder = Path(name)
        if args.case == "resnet":
            print(f"simulated: one subject, {args.trials} trials of 64 x 1280")
            data = write(
                folder, "dataset", "Simulated", n_subjects=1, n_trials=args.trials, channels=64,
                classes=["a", "b"], sfreq=256, duration=5.0, phases=[], effect=0.4,
            )  # fmt: skip
            compare(folder, data, ["panachakel-2021-resnet50"], (1, None), 10, args)
            return
        if args.folder is None:
            parser.error("name the folder of the eegmmidb recordings")
        data = write(
            folder, "dataset", "Recordings", root=str(args.folder.resolve()), interval=[0.5, 3.5],
            files="S{subject}/S{subject}R{run}.edf", events={"T1": "left", "T2": "right"},
        )  # fmt: skip
        if args.case == "networks":
            args.subjects = args.subjects or 2
            files = [saved(network(m, args.epochs), folder / f"{m}.yml") for m in NETWORKS]
            compare(folder, data, files, (8, 30), 5, args)
            return
        svm = saved(TANGENT_SVM, folder / "tangent-svm.yml")
        compare(folder, data, ["tangent-lr", svm, "mdm", "csp-lda"], (8, 30), 5, args)


if __name__ == "__main__":
    main()
