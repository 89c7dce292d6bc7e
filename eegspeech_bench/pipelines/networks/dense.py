"""Fully connected networks."""

import math
from collections.abc import Sequence

from torch import nn

from eegspeech_bench.arguments import check_option, plain
from eegspeech_bench.errors import InputError

ACTIVATIONS = {
    "relu": nn.ReLU,
    "elu": nn.ELU,
    "tanh": nn.Tanh,
    "sigmoid": nn.Sigmoid,
    "linear": nn.Identity,
}


def dense_layers(
    n_inputs: int,
    hidden: Sequence[int],
    dropout: float | Sequence[float] = 0.0,
    activation: str | Sequence[str] = "relu",
    batch_norm: bool = False,
) -> nn.Sequential:
    """Chain the hidden layers of an :class:`MLP`, which describes the parameters."""
    dropout = plain(dropout)
    rates = [dropout] * len(hidden) if isinstance(dropout, int | float) else dropout
    names = [activation] * len(hidden) if isinstance(activation, str) else activation
    if not len(rates) == len(names) == len(hidden):
        raise InputError(
            f"dropout and activation must each be one value, or one for each of the "
            f"{len(hidden)} hidden layers; got {dropout} and {activation}."
        )
    layers: list[nn.Module] = []
    for size, rate, name in zip(hidden, rates, names, strict=True):
        check_option("activation", name, ACTIVATIONS)
        layers.append(nn.Linear(n_inputs, size))
        if batch_norm:
            layers.append(nn.BatchNorm1d(size))
        layers.append(ACTIVATIONS[name]())
        if rate:
            layers.append(nn.Dropout(rate))
        n_inputs = size
    return nn.Sequential(*layers)


class MLP(nn.Sequential):
    """A multilayer perceptron: (n_rows, *input_shape) to logits (n_rows, n_outputs).

    Parameters
    ----------
    input_shape : tuple of int
        One row's shape. Rows are flattened.
    n_outputs : int
        The number of classes.
    hidden : list of int
        The units of each hidden layer.
    dropout : float or list of float
        The share of units dropped after every hidden layer, or after each.
    activation : {"relu", "elu", "tanh", "sigmoid", "linear"} or list of them
        For every hidden layer, or for each.
    batch_norm : bool
        Normalise each hidden layer before its activation.

    Examples
    --------
    >>> import torch
    >>> MLP((4, 5), 3, hidden=[8, 8], dropout=0.3)(torch.zeros(2, 4, 5)).shape
    torch.Size([2, 3])
    """

    def __init__(
        self,
        input_shape: Sequence[int],
        n_outputs: int,
        hidden: Sequence[int] = (128, 64),
        dropout: float | Sequence[float] = 0.0,
        activation: str | Sequence[str] = "relu",
        batch_norm: bool = False,
    ) -> None:
        n_inputs = math.prod(input_shape)
        super().__init__(
            nn.Flatten(),
            *dense_layers(n_inputs, hidden, dropout, activation, batch_norm),
            nn.Linear([n_inputs, *hidden][-1], n_outputs),
        )
