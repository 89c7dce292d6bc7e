"""The training loop of every network: braindecode's ``EEGClassifier``, with early stopping."""

import copy
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

import numpy as np
import torch
from braindecode import EEGClassifier
from sklearn.utils.class_weight import compute_class_weight
from skorch.callbacks import Callback
from skorch.dataset import Dataset

from eegspeech_bench.errors import notice
from eegspeech_bench.pipelines.learning import (
    NAN_LOSS,
    Curve,
    is_untrained,
    may_stop,
    was_still_learning,
)
from eegspeech_bench.pipelines.training.convolutions import faster_convolutions
from eegspeech_bench.pipelines.trial_folds import Split

OPTIMIZERS = {
    "adam": partial(torch.optim.Adam, fused=True),
    "adamw": partial(torch.optim.AdamW, fused=True),
    "sgd": partial(torch.optim.SGD, momentum=0.9),
    "rmsprop": torch.optim.RMSprop,
}
BATCH_NORMS = (torch.nn.BatchNorm1d, torch.nn.BatchNorm2d, torch.nn.BatchNorm3d)
_LEAST_MOMENTUM = 0.1


class Config(Protocol):
    """The parameters of ``NeuralClassifier`` that steer training."""

    optimizer: str
    lr: float
    weight_decay: float
    max_epochs: int
    batch_size: int
    monitor: str
    patience: int
    plateau: float | None
    max_updates: int | None
    device: str


def train(
    module: torch.nn.Module,
    rows: torch.Tensor,
    labels: np.ndarray,
    n_classes: int,
    split: Split,
    config: Config,
) -> Curve:
    """Train in place on one side of ``split``, validating on the other."""
    fitted, held = split
    targets = torch.from_numpy(labels.astype(np.int64))
    # The score is balanced accuracy, so a large class must not dominate the loss.
    weights, present = np.ones(n_classes, dtype=np.float32), np.unique(labels)
    weights[present] = compute_class_weight("balanced", classes=present, y=labels)
    # A subject gives a few batches an epoch: slower running statistics would never settle.
    for layer in module.modules():
        if isinstance(layer, BATCH_NORMS) and layer.momentum is not None:
            layer.momentum = max(layer.momentum, _LEAST_MOMENTUM)
    stopping = _EarlyStopping(rows[held], targets[held], config, math.log(max(n_classes, 2)))
    net = _Net(
        module,
        criterion=torch.nn.CrossEntropyLoss(torch.from_numpy(weights)),
        optimizer=OPTIMIZERS[config.optimizer],
        optimizer__weight_decay=config.weight_decay,
        lr=config.lr,
        max_epochs=config.max_epochs,
        batch_size=config.batch_size,
        train_split=None,
        callbacks=[stopping],
        classes=np.arange(n_classes),
        device=config.device,
        verbose=0,
    )
    with suppress(_StopTraining), faster_convolutions(module):
        net.initialize().fit_loop(Dataset(rows[fitted], targets[fitted]))
    stopping.restore(module)
    module.zero_grad(set_to_none=True)
    return stopping.curve(type(module).__name__)


class _Net(EEGClassifier):
    """``EEGClassifier`` on tensors in memory, without per-row collation and per-batch scoring."""

    @property
    def _default_callbacks(self) -> list[Any]:
        return []

    def get_iterator(self, dataset: Dataset, training: bool = False) -> "_ShuffledBatches":
        return _ShuffledBatches(dataset, self.batch_size)


class _ShuffledBatches:
    """Batches of even size, so that batch normalisation never meets a last batch of one row."""

    def __init__(self, dataset: Dataset, batch_size: int) -> None:
        self.dataset = dataset
        self.n_batches = max(1, min(-(-len(dataset) // batch_size), len(dataset) // 2))

    def __iter__(self) -> Iterator[tuple[torch.Tensor, torch.Tensor]]:
        for rows in torch.randperm(len(self.dataset)).tensor_split(self.n_batches):
            yield self.dataset.X[rows], self.dataset.y[rows]


class _EarlyStopping(Callback):
    """Keeps the curves, ends training by the stopping rules, and goes back to the best weights.

    ``untrained`` is the loss of guessing.
    """

    def __init__(self, X: torch.Tensor, y: torch.Tensor, config: Config, untrained: float) -> None:
        self.X = X
        self.y = y
        self.config = config
        self.untrained = untrained
        self.loss_: list[float] = []
        self.validation_: list[float] = []
        self.batches_: list[float] = []
        self.best_: tuple[float, ...] | None = None
        self.waited_ = self.n_updates_ = 0
        self.finished_ = False

    def on_batch_end(self, net: EEGClassifier, **kwargs: Any) -> None:
        self.batches_.append(net.history[-1]["batches"][-1]["train_loss"])
        if not math.isfinite(self.batches_[-1]):
            raise FloatingPointError(NAN_LOSS)
        self.n_updates_ += 1
        if self.n_updates_ == self.config.max_updates:
            self.on_epoch_end(net)
            raise _StopTraining

    def on_epoch_end(self, net: EEGClassifier, **kwargs: Any) -> None:
        self.loss_.append(float(np.mean(self.batches_)))
        self.batches_.clear()
        if len(self.y):
            self._validate(net)
            self.finished_ = self.waited_ >= self.config.patience
        if plateau := self.config.plateau:
            self.finished_ |= may_stop(
                self.loss_, self.validation_, self.untrained, self.n_updates_, plateau
            )
        if self.finished_:
            raise _StopTraining

    def _validate(self, net: EEGClassifier) -> None:
        net.module_.eval()
        with torch.no_grad():
            batches = self.X.split(4 * net.batch_size)
            logits = torch.cat([net.module_(batch.to(net.device)) for batch in batches])
            loss = float(net.criterion_(logits, self.y.to(net.device)))
        if not math.isfinite(loss):
            raise FloatingPointError(NAN_LOSS)
        self.validation_.append(loss)
        error = float((logits.argmax(dim=1).cpu() != self.y).float().mean())
        standing = (error, loss) if self.config.monitor == "accuracy" else (loss,)
        self.waited_ = 0 if self.best_ is None or standing[0] < self.best_[0] else self.waited_ + 1
        if self.best_ is None or standing < self.best_:
            self.best_, self.n_kept_updates_ = standing, self.n_updates_
            self.weights_ = copy.deepcopy(net.module_.state_dict())

    def restore(self, module: torch.nn.Module) -> None:
        if self.best_ is None:
            return
        module.load_state_dict(self.weights_)
        # A fit that a budget ended is marked as undertrained instead.
        if self.finished_ and is_untrained(self.validation_, self.untrained, self.n_kept_updates_):
            notice(
                "In at least one fit, the validation loss never beat guessing, so early and nearly "
                "untrained weights were kept. There may be no effect, or too few trials to "
                "validate on; `validation: 0` trains on regardless."
            )

    def curve(self, network: str) -> Curve:
        cut_short = not self.finished_ and was_still_learning(
            self.loss_, self.validation_, self.untrained, self.n_updates_
        )
        return Curve(network, self.loss_, self.validation_, cut_short)


class _StopTraining(Exception):
    """Ends training. skorch's own signal is ``KeyboardInterrupt``, which would hide Ctrl-C."""
