"""A convolutional branch for the spectrograms of each scalp region."""

from collections.abc import Sequence

import torch
from torch import nn

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.networks.dense import ACTIVATIONS, dense_layers
from eegspeech_bench.pipelines.networks.strided_blocks import (
    channels_last,
    halved,
    spectrogram_shape,
    strided_block,
)
from eegspeech_bench.regions import region_rows


class DenseHead(nn.Module):
    """Dense layers of 256 and 128 units, from (batch, n_features) to logits."""

    def __init__(self, input_shape: Sequence[int], n_outputs: int) -> None:
        super().__init__()
        self.hidden = dense_layers(input_shape[-1], [256, 128], activation="elu")
        self.final_layer = nn.Linear(128, n_outputs)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.final_layer(self.hidden(x))


class MultiChannelCNN(nn.Module):
    """Three convolutions for each region, whose joined outputs pass through a :class:`DenseHead`.

    It maps (batch, n_chans, n_freqs, n_frames) to logits. It follows Datta 2022, section 7.6.1,
    and with a sigmoid as ``first_activation``, section 7.4.

    Parameters
    ----------
    info : TrialInfo
        Says which rows belong to a region.
    regions : list of str
        Keys of ``eegspeech_bench.regions.REGIONS``.
    first_activation : {"elu", "sigmoid", "relu", "tanh", "linear"}
        Of the first convolution in each branch. All later layers use ELU.
    """

    def __init__(
        self,
        input_shape: Sequence[int],
        n_outputs: int,
        info: TrialInfo | None,
        regions: Sequence[str] = ("broca-wernicke", "anterior", "posterior"),
        drop_prob: float = 0.2,
        first_activation: str = "elu",
    ) -> None:
        super().__init__()
        n_chans, n_freqs, n_frames = spectrogram_shape(self, input_shape)
        if info is None or len(info.ch_names) != n_chans:
            raise InputError(
                "MultiChannelCNN needs its electrodes' names: bind the pipeline, and let no step "
                "before it choose electrodes from the data."
            )
        check_option("first_activation", first_activation, ACTIVATIONS)
        self.rows = [region_rows(region, info) for region in regions]
        self.branches = nn.ModuleList(
            nn.Sequential(
                strided_block(len(rows), 32, (3, 3), ACTIVATIONS[first_activation], drop_prob),
                strided_block(32, 64, (3, 3), nn.ELU, drop_prob),
                strided_block(64, 128, (3, 3), nn.ELU, drop_prob),
                nn.Flatten(),
            )
            for rows in self.rows
        )
        n_features = len(self.rows) * 128 * halved(n_freqs, 3) * halved(n_frames, 3)
        self.final_layer = DenseHead([n_features], n_outputs)

    def features(self, x: torch.Tensor) -> torch.Tensor:
        """Return the branches' outputs end to end, shaped (batch, n_features)."""
        pairs = zip(self.branches, self.rows, strict=True)
        return torch.cat([branch(channels_last(x[:, rows])) for branch, rows in pairs], dim=1)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.final_layer(self.features(x))
