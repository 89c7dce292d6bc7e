"""Elman's simple recurrent network, with the sigmoid units that torch's own lacks."""

from collections.abc import Sequence

import torch
from torch import nn

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError

_READOUTS = ("shared", "channel")


class Elman(nn.Module):
    """``h = sigmoid(Wx x + Wh h)`` at each step, and the logits ``Wy h`` after the last.

    Rows are shaped (n_channels, n_steps, n_features). The one network reads each channel's
    sequence. Weights start as He et al. draw them.

    Parameters
    ----------
    input_shape : tuple of int
        One row's shape.
    n_outputs : int
        The number of classes.
    n_hidden : int
        The recurrent units.
    readout : {"shared", "channel"}
        Average the channels' logits, which cannot tell where on the scalp an effect lies, or give
        each channel's last state output weights of its own.

    Examples
    --------
    >>> Elman((8, 9, 11), 5)(torch.zeros(2, 8, 9, 11)).shape
    torch.Size([2, 5])
    """

    def __init__(
        self,
        input_shape: Sequence[int],
        n_outputs: int,
        n_hidden: int = 32,
        readout: str = "shared",
    ) -> None:
        super().__init__()
        if len(input_shape) != 3:
            raise InputError(
                f"Elman takes rows shaped (n_channels, n_steps, n_features), got {input_shape}."
            )
        check_option("readout", readout, _READOUTS)
        self.shared = readout == "shared"
        n_read = n_hidden if self.shared else input_shape[0] * n_hidden
        self.input = nn.Linear(input_shape[-1], n_hidden, bias=False)
        self.recurrent = nn.Linear(n_hidden, n_hidden, bias=False)
        self.output = nn.Linear(n_read, n_outputs, bias=False)
        for weight in self.parameters():
            nn.init.kaiming_normal_(weight, nonlinearity="relu")

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        drives = self.input(X).unbind(dim=2)
        state = torch.zeros_like(drives[0])
        for drive in drives:
            state = torch.sigmoid(drive + self.recurrent(state))
        return self.output(state).mean(dim=1) if self.shared else self.output(state.flatten(1))
