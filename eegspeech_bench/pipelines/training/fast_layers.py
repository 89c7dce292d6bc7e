"""Faster ``forward`` methods for single layers. Each leaves to torch what it was not made for."""

from collections.abc import Callable
from functools import partial
from math import gcd
from typing import Any

import torch
from braindecode.modules import CausalConv1d, MultiHeadAttention
from torch import nn
from torch.autograd.function import once_differentiable

from eegspeech_bench.pipelines.training.filtering import (
    Padding,
    filter_and_mix,
    filter_rows,
    is_cpu_float,
    windowed_product,
)

# On fewer values, the calls from Python cost more than they save.
_MANY = 1 << 14
_LEVELS = 1 << 16


def speed_up_layers(module: nn.Module) -> None:
    """Give each layer of ``module`` that has a faster form that form, as its own ``forward``."""
    for layer in module.modules():
        faster = _FORWARDS.get(type(layer).forward)
        if faster is not None and "forward" not in vars(layer):
            layer.forward = partial(_forward, faster, layer)


def is_unstrided(layer: nn.Conv1d | nn.Conv2d) -> bool:
    """Tell whether a convolution moves one sample at a time, over padding of zeros."""
    return set(layer.stride) == {1} and layer.padding_mode == "zeros"


def padding_of(layer: nn.Conv1d | nn.Conv2d, axis: int) -> Padding:
    """Return how many zeros a convolution puts before and after one axis of its input."""
    if not isinstance(layer.padding, str):
        return layer.padding[axis - 2], layer.padding[axis - 2]
    reach = (layer.kernel_size[axis - 2] - 1) * layer.dilation[axis - 2]
    return (reach // 2, reach - reach // 2) if layer.padding == "same" else (0, 0)


def dropout_mask(x: torch.Tensor, p: float) -> torch.Tensor:
    """Return zeros with probability ``p``, and otherwise ``1 / (1 - p)``, shaped like ``x``."""
    if p * _LEVELS % 1:
        return torch.empty_like(x).bernoulli_(1 - p).div_(1 - p)
    # One draw of 64 bits decides four values, ten times as fast as ``bernoulli_``.
    draws = torch.empty(-(-x.numel() // 4), dtype=torch.int64).random_(-(1 << 63), None)
    levels = draws.view(torch.int16)[: x.numel()].view(x.shape)
    return levels.to(x.dtype).ge_((p - 0.5) * _LEVELS).div_(1 - p)


def _forward(
    faster: Callable[..., torch.Tensor | None],
    layer: nn.Module,
    x: torch.Tensor,
    *args: Any,
    **kwargs: Any,
) -> torch.Tensor:
    output = faster(layer, x) if is_cpu_float(x) and not args and not kwargs else None
    return type(layer).forward(layer, x, *args, **kwargs) if output is None else output


def _conv2d(layer: nn.Conv2d, x: torch.Tensor) -> torch.Tensor | None:
    if x.ndim != 4 or not is_unstrided(layer) or layer.dilation != (1, 1):
        return None
    flat, time = (2, 3) if x.shape[2] == 1 else (3, 2)
    if (x.shape[flat], layer.kernel_size[flat - 2], padding_of(layer, flat)) != (1, 1, (0, 0)):
        return None
    x, weight, padding = x.squeeze(flat), layer.weight.squeeze(flat), padding_of(layer, time)
    if layer.groups == 1:
        return filter_and_mix(x, weight, layer.bias, padding).unsqueeze(flat)
    if layer.groups == x.shape[1] == layer.out_channels and layer.bias is None:
        return filter_rows(x, weight[:, 0], padding).unsqueeze(flat)
    return None


def _conv1d(layer: nn.Conv1d, x: torch.Tensor) -> torch.Tensor | None:
    if x.ndim != 3 or not is_unstrided(layer) or layer.groups != 1:
        return None
    before, after = padding_of(layer, 2)
    padding = before, 0 if isinstance(layer, CausalConv1d) else after
    return windowed_product(x, layer.weight, layer.bias, padding, layer.dilation[0])


def _average(layer: nn.AvgPool2d, x: torch.Tensor) -> torch.Tensor | None:
    if x.ndim != 4 or layer.padding != 0 or layer.ceil_mode or layer.divisor_override:
        return None
    if not (isinstance(layer.kernel_size, tuple) and isinstance(layer.stride, tuple)):
        return None
    flat, time = (2, 3) if x.shape[2] == 1 else (3, 2)
    width, stride = layer.kernel_size[time - 2], layer.stride[time - 2]
    if (x.shape[flat], layer.kernel_size[flat - 2]) != (1, 1) or x.shape[time] < width:
        return None
    # Overlapping windows share their pieces, so each sample is added once.
    piece = gcd(width, stride)
    pieces = x.squeeze(flat)[..., : x.shape[time] // piece * piece].unflatten(-1, (-1, piece))
    means = pieces @ x.new_full((piece,), 1 / width)
    if width != piece or stride != piece:
        means = means.unfold(-1, width // piece, stride // piece).sum(dim=-1)
    return means.unsqueeze(flat)


def _dropout(layer: nn.Dropout, x: torch.Tensor) -> torch.Tensor | None:
    if not layer.training or layer.inplace or not 0 < layer.p < 1:
        return None
    return x * dropout_mask(x, layer.p)


def _attention(layer: MultiHeadAttention, x: torch.Tensor) -> torch.Tensor | None:
    if not layer.training or not 0 < layer.att_drop < 1:
        return None
    queries, keys, values = (
        layer.rearrange_stack(linear(x)) for linear in (layer.queries, layer.keys, layer.values)
    )
    weights = torch.softmax((queries * layer.head_dim**-0.5) @ keys.mT, dim=-1)
    attended = (weights * dropout_mask(weights, layer.att_drop)) @ values
    return layer.projection(layer.rearrange_unstack(attended))


def _elu(layer: nn.ELU, x: torch.Tensor) -> torch.Tensor | None:
    return _Elu.apply(x) if layer.alpha == 1 and not layer.inplace and x.numel() >= _MANY else None


class _Elu(torch.autograd.Function):
    """ELU by ``exp``, which takes a third of the time of ``expm1`` and is also the slope."""

    @staticmethod
    def forward(ctx: Any, x: torch.Tensor) -> torch.Tensor:
        slope = x.clamp(max=0).exp_()
        ctx.save_for_backward(slope)
        return (slope - 1).clamp_(min=x)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: torch.Tensor) -> torch.Tensor:
        return grad * ctx.saved_tensors[0]


# Keyed by method, so that a constrained layer counts and a subclass with its own does not.
_FORWARDS: dict[Callable, Callable[..., torch.Tensor | None]] = {
    nn.Conv2d.forward: _conv2d,
    nn.Conv1d.forward: _conv1d,
    CausalConv1d.forward: _conv1d,
    nn.AvgPool2d.forward: _average,
    nn.Dropout.forward: _dropout,
    nn.ELU.forward: _elu,
    MultiHeadAttention.forward: _attention,
}
