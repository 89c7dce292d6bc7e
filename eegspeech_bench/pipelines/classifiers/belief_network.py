"""A deep belief network: restricted Boltzmann machines, then supervised fine-tuning."""

from collections.abc import Sequence
from typing import Self

import numpy as np
import torch
from sklearn.neural_network import BernoulliRBM
from sklearn.preprocessing import MinMaxScaler
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.pipelines.networks.dense import MLP
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.training.neural import NeuralClassifier


def _unrolled(input_shape: Sequence[int], n_outputs: int, machines: list[BernoulliRBM]) -> MLP:
    """Build the sigmoid network whose hidden layers start as the machines."""
    hidden = [machine.n_components for machine in machines]
    network = MLP(input_shape, n_outputs, hidden, activation="sigmoid")
    layers = [layer for layer in network if isinstance(layer, torch.nn.Linear)]
    with torch.no_grad():
        for layer, machine in zip(layers[:-1], machines, strict=True):
            layer.weight.copy_(torch.from_numpy(machine.components_))
            layer.bias.copy_(torch.from_numpy(machine.intercept_hidden_))
    return network


class DeepBeliefNetwork(ProbabilisticClassifier):
    """Pretrain each layer without labels, add a softmax layer, and train the whole.

    Rows are shaped (n_rows, n_features). Features are brought to the training rows' range.

    Parameters
    ----------
    hidden : list of int
        The units of each restricted Boltzmann machine.
    pretrain_epochs, pretrain_lr
        Of each machine's persistent contrastive divergence.
    max_epochs, max_updates, lr, patience
        Of the fine-tuning, as in :class:`~eegspeech_bench.pipelines.NeuralClassifier`.
    """

    def __init__(
        self,
        hidden: Sequence[int] = (50, 25),
        pretrain_epochs: int = 10,
        pretrain_lr: float = 0.01,
        max_epochs: int = 200,
        lr: float = 0.02,
        patience: int = 30,
        device: str = "cpu",
        random_state: int | None = None,
        max_updates: int | None = None,
    ) -> None:
        self.hidden = hidden
        self.pretrain_epochs = pretrain_epochs
        self.pretrain_lr = pretrain_lr
        self.max_epochs = max_epochs
        self.lr = lr
        self.patience = patience
        self.device = device
        self.random_state = random_state
        self.max_updates = max_updates

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Pretrain and fine-tune. Rows that share a group are validated together."""
        self.scaler_ = MinMaxScaler(clip=True).fit(X)
        X = self.scaler_.transform(X)
        # The machines take their batches in order, and trials may be sorted by class.
        visible = np.random.default_rng(self.random_state).permutation(X)
        self.machines_ = []
        for n_units in self.hidden:
            machine = BernoulliRBM(
                n_units,
                learning_rate=self.pretrain_lr,
                n_iter=self.pretrain_epochs,
                random_state=self.random_state,
            )
            visible = machine.fit_transform(visible)
            self.machines_.append(machine)
        self.network_ = NeuralClassifier(
            _unrolled,
            {"machines": self.machines_},
            max_epochs=self.max_epochs,
            lr=self.lr,
            patience=self.patience,
            scale=None,
            max_updates=self.max_updates,
            device=self.device,
            random_state=self.random_state,
        ).fit(X, y, groups)
        self.classes_ = self.network_.classes_
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return probabilities shaped (n_rows, n_classes)."""
        check_is_fitted(self)
        return self.network_.predict_proba(self.scaler_.transform(X))
