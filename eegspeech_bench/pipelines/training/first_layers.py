"""The temporal and spatial convolutions that begin an EEG network, in a cheaper order.

As written, they filter every electrode with every kernel, and only then mix the electrodes. Here
the block that holds them gets its own ``forward``. Its layers and their names stay as they are.
"""

from collections.abc import Sequence
from functools import partial

import torch
from braindecode.modules import CombinedConv
from torch import nn
from torch.nn import functional

from eegspeech_bench.pipelines.training.fast_layers import is_unstrided, padding_of
from eegspeech_bench.pipelines.training.filtering import (
    Padding,
    filter_and_mix,
    filter_rows,
    is_cpu_float,
)
from eegspeech_bench.pipelines.training.lag_statistics import scale_and_shift

# Samples that one band matrix gives. A longer run copies less, and multiplies more zeros.
_RUN = 16
_ELEMENTWISE = (nn.ELU, nn.GELU, nn.LeakyReLU, nn.ReLU, nn.SiLU, nn.Tanh)
# The order in which braindecode's private blocks call their layers.
_CALLS = {
    "braindecode.models.atcnet._ConvBlock": (
        "conv1", "bn1", "conv2", "bn2", "activation2", "pool2", "drop2",
        "conv3", "bn3", "activation3", "pool3", "drop3",
    ),
    "braindecode.models.eegtcnet._EEGNetTC": (
        "conv1", "bn1", "activation", "depthwise_conv", "bn2", "activation", "pool1", "drop1",
        "separable_conv_depthwise", "separable_conv_pointwise", "bn3", "activation", "pool2",
        "drop2",
    ),
}  # fmt: skip


def reorder_first_layers(module: nn.Module) -> None:
    """Give its own ``forward`` to each block of ``module`` that holds such convolutions."""
    for block in module.modules():
        if "forward" not in vars(block) and _find(_layers(block)) is not None:
            block.forward = partial(_forward, block)


def _layers(block: nn.Module) -> list[nn.Module]:
    """Return the layers that a block calls one after the other, if that is all it does."""
    kind = type(block)
    if kind.forward is nn.Sequential.forward:
        return list(block)
    if kind is CombinedConv:
        return [block.conv_time, block.conv_spat]
    names = _CALLS.get(f"{kind.__module__}.{kind.__name__}", ())
    return [getattr(block, name) for name in names]


def _forward(block: nn.Module, x: torch.Tensor) -> torch.Tensor:
    layers = _layers(block)
    # Looked for at each call, since a layer may have been replaced or hooked since.
    if not is_cpu_float(x) or (found := _find(layers)) is None:
        return type(block).forward(block, x)
    x = _sequential(layers[: found.start], x)
    return _sequential(layers[found.stop :], _fused_forward(layers[found], x))


def _sequential(layers: Sequence[nn.Module], x: torch.Tensor) -> torch.Tensor:
    for layer in layers:
        x = layer(x)
    return x


def _find(layers: Sequence[nn.Module]) -> slice | None:
    for start, layer in enumerate(layers):
        if _is_plain(layer) and layer.in_channels == 1:
            for stop in range(start + 2, min(start + 4, len(layers)) + 1):
                if _match(layers[start:stop]):
                    return slice(start, stop)
    return None


def _match(layers: Sequence[nn.Module]) -> bool:
    temporal, *between, spatial = layers
    if not _is_plain(spatial) or any(_is_hooked(layer) for layer in layers):
        return False
    across, time = _axes(temporal)
    if temporal.kernel_size[across - 2] != 1 or spatial.kernel_size[time - 2] != 1:
        return False
    if any(padding_of(temporal, across) + padding_of(spatial, 2) + padding_of(spatial, 3)):
        return False
    if not between:
        return spatial.groups == 1
    return (
        type(between[0]) is nn.BatchNorm2d
        and all(type(layer) in _ELEMENTWISE for layer in between[1:])
        and temporal.bias is None
        and spatial.groups == temporal.out_channels
        and max(padding_of(temporal, time)) < temporal.kernel_size[time - 2]
    )


def _is_plain(layer: nn.Module) -> bool:
    kind = type(layer)
    if kind.forward is not nn.Conv2d.forward or kind._conv_forward is not nn.Conv2d._conv_forward:
        return False
    return is_unstrided(layer) and layer.dilation == (1, 1)


def _is_hooked(layer: nn.Module) -> bool:
    forward = layer._forward_hooks or layer._forward_pre_hooks
    return bool(forward or layer._backward_hooks or layer._backward_pre_hooks)


def _axes(temporal: nn.Conv2d) -> tuple[int, int]:
    """Return the input's axes of electrodes and of time."""
    return (2, 3) if temporal.kernel_size[0] == 1 else (3, 2)


def _fused_forward(layers: Sequence[nn.Module], planes: torch.Tensor) -> torch.Tensor:
    temporal, *between, spatial = layers
    across, time = _axes(temporal)
    if (
        planes.ndim != 4
        or (planes.shape[1], planes.shape[across]) != (1, spatial.kernel_size[across - 2])
        or planes.shape[time] <= temporal.kernel_size[time - 2]
    ):
        return _sequential(layers, planes)
    x, padding = planes.movedim(across, 2)[:, 0], padding_of(temporal, time)
    kernels, weight = temporal.weight.flatten(1), spatial.weight.flatten(2)
    if not between:
        # Two convolutions with nothing between them are one, whose kernel is their product.
        bias = None if temporal.bias is None else weight.sum(dim=-1) @ temporal.bias
        output = filter_and_mix(x, weight.mT @ kernels, bias, padding)
    else:
        scale, shift = scale_and_shift(between[0], x, kernels, padding)
        kernels, mixers = kernels * scale[:, None], weight.view(len(kernels), -1, x.shape[1])
        if len(between) == 1:
            output = _mix_then_filter(x, kernels, shift, padding, mixers)
        else:
            output = _filter_then_mix(x, kernels, shift, padding, between[1], mixers)
    return (output if spatial.bias is None else output + spatial.bias[:, None]).unsqueeze(across)


def _mix_then_filter(
    x: torch.Tensor,
    kernels: torch.Tensor,
    shift: torch.Tensor,
    padding: Padding,
    mixers: torch.Tensor,
) -> torch.Tensor:
    """Filtering, normalising and mixing are all linear, so only the few mixtures need filtering."""
    mixtures = (mixers.flatten(0, 1).expand(len(x), -1, -1) @ x).unflatten(1, mixers.shape[:2])
    offsets = shift[:, None, None] * mixers.sum(dim=-1, keepdim=True)
    return (filter_rows(mixtures, kernels[:, None], padding) + offsets).flatten(1, 2)


def _filter_then_mix(
    x: torch.Tensor,
    kernels: torch.Tensor,
    shift: torch.Tensor,
    padding: Padding,
    activation: nn.Module,
    mixers: torch.Tensor,
) -> torch.Tensor:
    """An activation forbids that order. Filter by a band matrix, one trial in cache at a time."""
    n_out, span = x.shape[-1] + sum(padding) - kernels.shape[-1] + 1, kernels.shape[-1] + _RUN - 1
    band = functional.pad(kernels, (_RUN - 1, _RUN - 1)).unfold(-1, span, 1).flip(1)
    # A last column, against a row of ones, adds the shift without a pass of its own.
    band = torch.cat([band, shift[:, None, None].expand(-1, _RUN, 1)], dim=-1).flatten(0, 1)
    mixed = []
    for trial in functional.pad(x, (padding[0], padding[1] + -n_out % _RUN)):
        runs = trial.unfold(-1, span, _RUN).permute(2, 1, 0)
        runs = functional.pad(runs, (0, 0, 0, 0, 0, 1), value=1)
        filtered = activation(band @ runs.flatten(1)).view(len(kernels), -1, len(trial))
        mixed.append((filtered @ mixers.mT).mT)
    return torch.stack(mixed).flatten(1, 2).unflatten(-1, (_RUN, -1)).mT.flatten(2)[..., :n_out]
