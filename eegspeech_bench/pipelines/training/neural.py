"""Train any torch classifier: scaled input, validation on training trials, early stopping."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from numbers import Real
from typing import Any, Self

import numpy as np
import torch
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.errors import InputError, NotApplicable
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.learning import check_updates, record
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.training.convolutions import fuse_first_convolutions
from eegspeech_bench.pipelines.training.loop import BATCH_NORMS, OPTIMIZERS, train
from eegspeech_bench.pipelines.training.module_building import build_module, seeded
from eegspeech_bench.pipelines.trial_folds import validation_split

_OPTIONS = {
    "optimizer": tuple(OPTIMIZERS),
    "monitor": ("loss", "accuracy"),
    "scale": ("channel", "feature", "global", None),
}


class NeuralClassifier(ProbabilisticClassifier):
    """Train a torch module that returns logits, through braindecode's ``EEGClassifier``.

    The module is built at ``fit``. It is given those of ``n_chans``, ``n_times``, ``n_outputs``,
    ``sfreq``, ``chs_info``, ``input_shape`` (one row's shape) and ``info`` that it names.

    Parameters
    ----------
    module : str or callable
        The name of a braindecode model, or a torch module's class.
    module_parameters : mapping, optional
        Further arguments of the module.
    max_epochs, batch_size, lr, weight_decay
        As in skorch.
    optimizer : {"adam", "adamw", "sgd", "rmsprop"}
    validation : float
        The share of training trials that is held out for early stopping. At 0 none is.
    patience : int
        Epochs without improvement before training stops. The best epoch's weights are kept.
    monitor : {"loss", "accuracy"}
        What must improve on the validation trials. Ties in accuracy go to the lower loss.
    scale : {"channel", "feature", "global"} or None
        Standardise with the training rows' mean and deviation: for each entry of the second
        axis, for each entry of a row, or overall.
    n_tuned_layers : int
        How many of the last layers with weights ``fine_tune`` trains. Batch norms do not count,
        and keep their weights and statistics. At 0, everything is trained.
    plateau : float, optional
        Stop once the training loss has flattened: when the last fifth of the epochs lowered it
        by less than this share of the loss of guessing, or less than that is left. 0.05 is usual.
    max_updates : int, optional
        Stop after this many batches. A quick run sets it, and leaves ``max_epochs`` alone.

    Attributes
    ----------
    loss_curve_, validation_curve_ : list of float
        The loss in each epoch, on the rows that train and on those that are held out.
    undertrained_ : bool
        Whether ``max_epochs`` or ``max_updates`` stopped it while it was still learning.
    """

    def __init__(
        self,
        module: str | Callable[..., torch.nn.Module] = "EEGNet",
        module_parameters: Mapping[str, Any] | None = None,
        max_epochs: int = 100,
        batch_size: int = 16,
        lr: float = 1e-3,
        weight_decay: float = 0.0,
        optimizer: str = "adam",
        validation: float = 0.2,
        patience: int = 20,
        monitor: str = "loss",
        scale: str | None = "channel",
        n_tuned_layers: int = 3,
        device: str = "cpu",
        random_state: int | None = None,
        info: TrialInfo | None = None,
        plateau: float | None = None,
        max_updates: int | None = None,
    ) -> None:
        self.module = module
        self.module_parameters = module_parameters
        self.max_epochs = max_epochs
        self.batch_size = batch_size
        self.lr = lr
        self.weight_decay = weight_decay
        self.optimizer = optimizer
        self.validation = validation
        self.patience = patience
        self.monitor = monitor
        self.scale = scale
        self.n_tuned_layers = n_tuned_layers
        self.device = device
        self.random_state = random_state
        self.info = info
        self.plateau = plateau
        self.max_updates = max_updates

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Train on rows of any shape. Rows that share a group are validated together."""
        for name, allowed in _OPTIONS.items():
            if getattr(self, name) not in allowed:
                raise InputError(f"{name} must be one of {allowed}, got {getattr(self, name)!r}.")
        if self.plateau is not None and not (
            isinstance(self.plateau, Real) and 0 <= self.plateau < 1
        ):
            raise InputError(f"plateau must be a share such as 0.05, got {self.plateau!r}.")
        check_updates(self.max_updates)
        X = np.asarray(X, dtype=np.float32)
        self.classes_, labels = np.unique(y, return_inverse=True)
        self.mean_, self.std_ = _moments(X, self.scale)
        with seeded(self.random_state):
            self.module_ = self._build(X.shape[1:])
            self._train(X, labels, groups)
        return self

    def fine_tune(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Go on training the last ``n_tuned_layers`` layers, on new rows of the same classes."""
        check_is_fitted(self)
        if not np.isin(y, self.classes_).all():
            raise NotApplicable("cannot be fine-tuned on classes that it was not trained on")
        layers = [
            layer
            for layer in self.module_.modules()
            if list(layer.parameters(recurse=False)) and not isinstance(layer, BATCH_NORMS)
        ]
        self.module_.requires_grad_(not self.n_tuned_layers)
        for layer in layers[-self.n_tuned_layers :]:
            layer.requires_grad_(True)
        frozen = _with_fixed_statistics(self.module_) if self.n_tuned_layers else nullcontext()
        with seeded(self.random_state), frozen:
            self._train(np.asarray(X, np.float32), np.searchsorted(self.classes_, y), groups)
        self.module_.requires_grad_(True)
        return self

    def scaled(self, X: np.ndarray) -> torch.Tensor:
        """Return rows as the module sees them."""
        scaled = np.asarray(X, dtype=np.float32) - self.mean_
        scaled /= self.std_
        return torch.from_numpy(scaled)

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return probabilities shaped (n_rows, n_classes)."""
        check_is_fitted(self)
        self.module_.eval()
        with torch.no_grad():
            batches = self.scaled(X).split(self.batch_size)
            logits = torch.cat([self.module_(batch.to(self.device)).cpu() for batch in batches])
        return torch.softmax(logits.double(), dim=1).numpy()

    def _build(self, shape: tuple[int, ...]) -> torch.nn.Module:
        arguments = self.module, self.module_parameters, len(self.classes_), self.info
        return fuse_first_convolutions(build_module(*arguments, shape))

    def _train(self, X: np.ndarray, labels: np.ndarray, groups: np.ndarray | None) -> None:
        split = validation_split(labels, groups, self.validation, self.random_state)
        curve = train(self.module_, self.scaled(X), labels, len(self.classes_), split, self)
        self.loss_curve_, self.validation_curve_ = curve.loss, curve.validation
        self.n_epochs_, self.undertrained_ = len(curve.loss), curve.undertrained
        record(curve)

    def __getstate__(self) -> dict[str, Any]:
        """Keep weights in place of the module: torch cannot pickle a constrained layer."""
        state = dict(super().__getstate__())
        if "module_" in state:
            state["module_"] = {k: v.cpu() for k, v in self.module_.state_dict().items()}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "module_" in state:
            weights = self.module_
            with torch.random.fork_rng(devices=[]):
                self.module_ = self._build(self.mean_.shape[1:]).to(self.device)
            self.module_.load_state_dict(weights)


def _with_fixed_statistics(module: torch.nn.Module) -> AbstractContextManager:
    """Keep the norms in evaluation, which the training loop would undo before each batch."""
    norms = [layer for layer in module.modules() if getattr(layer, "track_running_stats", False)]

    def evaluate(*_: Any) -> None:
        for norm in norms:
            norm.eval()

    return module.register_forward_pre_hook(evaluate)


def _moments(X: np.ndarray, scale: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and deviation, each with the shape of one row."""
    mean, std = np.zeros(1), np.ones(1)
    if scale is not None:
        kept = {"global": (), "channel": (1,), "feature": range(1, X.ndim)}[scale]
        axes = tuple(axis for axis in range(X.ndim) if axis not in kept)
        mean = X.mean(axis=axes, keepdims=True, dtype=np.float64)
        std = np.sqrt(np.square(X - mean.astype(X.dtype)).mean(axes, np.float64, keepdims=True))
        std[std <= 1e-6 * np.maximum(np.abs(mean), std.max())] = 1.0
    shape = (1, *X.shape[1:])
    return (
        np.broadcast_to(mean, shape).astype(np.float32),
        np.broadcast_to(std, shape).astype(np.float32),
    )
