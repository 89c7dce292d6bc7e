"""Torch's convolution along time, as a product of spectra or of matrices."""

from typing import Any

import torch
from torch.autograd.function import once_differentiable
from torch.nn import functional

Padding = tuple[int, int]

_SHORTEST_FFT_KERNEL = 8
_FFT_SIZES = [odd << power for power in range(2, 24) for odd in (2, 3)]


def is_cpu_float(x: torch.Tensor) -> bool:
    """Tell whether these forms are for ``x``. A GPU's own kernels need no help."""
    exact = x.dtype in (torch.float32, torch.float64) and not torch.is_autocast_enabled("cpu")
    return exact and x.device.type == "cpu" and x.numel() > 0


def fft_size(least: int) -> int:
    """Return the first length from ``least`` on at which the FFT is fast."""
    return next(size for size in _FFT_SIZES if size >= least)


def filter_rows(x: torch.Tensor, kernels: torch.Tensor, padding: Padding) -> torch.Tensor:
    """Filter each row of ``x`` by its own kernel. All axes but the last are broadcast."""
    return _OverlapSave.apply(x, kernels, padding, False)


def filter_and_mix(
    x: torch.Tensor, weight: torch.Tensor, bias: torch.Tensor | None, padding: Padding = (0, 0)
) -> torch.Tensor:
    """Return what ``conv1d`` does for one group."""
    n_taps = weight.shape[-1]
    # On a short row, transforming the kernels costs more than it saves.
    if n_taps >= _SHORTEST_FFT_KERNEL and x.shape[-1] >= 6 * n_taps:
        output = _OverlapSave.apply(x, weight, padding, True)
        return output if bias is None else output + bias[:, None]
    return windowed_product(x, weight, bias, padding)


def windowed_product(
    x: torch.Tensor,
    weight: torch.Tensor,
    bias: torch.Tensor | None,
    padding: Padding,
    dilation: int = 1,
) -> torch.Tensor:
    """Return what ``conv1d`` does for one group, as one product of all windows and all kernels."""
    span = (weight.shape[-1] - 1) * dilation + 1
    windows = functional.pad(x, padding).unfold(-1, span, 1)[..., ::dilation]
    output = functional.linear(windows.transpose(1, 2).flatten(2), weight.flatten(1), bias)
    return output.mT.contiguous()


class _OverlapSave(torch.autograd.Function):
    """Correlation by FFT in blocks. Autograd's own backward pass would use complex transforms."""

    @staticmethod
    def forward(
        ctx: Any, x: torch.Tensor, weight: torch.Tensor, padding: Padding, mix: bool
    ) -> torch.Tensor:
        n_times, n_taps = x.shape[-1], weight.shape[-1]
        n_out = n_times + sum(padding) - n_taps + 1
        if n_out < 1:
            raise RuntimeError(f"A kernel of {n_taps} samples is longer than its padded input.")
        size = _block_size(n_out, n_taps)
        step = size - n_taps + 1
        n_padded = -(-n_out // step) * step + n_taps - 1
        padded = functional.pad(x, (padding[0], n_padded - n_times - padding[0]))
        blocks = torch.fft.rfft(padded.unfold(-1, size, step))
        kernels = torch.fft.rfft(weight, size)
        if mix:
            blocks, kernels = _by_frequency(blocks), kernels.permute(2, 0, 1).contiguous()
            spectra = _by_row(blocks @ kernels.mH, len(x))
        else:
            kernels = kernels.unsqueeze(-2)
            spectra = blocks * kernels.conj()
        ctx.save_for_backward(blocks, kernels)
        ctx.sizes = size, step, n_taps, padding[0], n_times, mix
        output = torch.fft.irfft(spectra, size)[..., :step].flatten(-2)[..., :n_out]
        # Always a copy: autograd would not let a later layer change a view in place.
        return output.clone(memory_format=torch.contiguous_format)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, grad: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        blocks, kernels = ctx.saved_tensors
        size, step, n_taps, before, n_times, mix = ctx.sizes
        cut = functional.pad(grad, (0, -grad.shape[-1] % step)).unflatten(-1, (-1, step))
        spectra = torch.fft.rfft(cut, size)
        if mix:
            spectra = _by_frequency(spectra)
        of_x = of_weight = None
        if ctx.needs_input_grad[0]:
            if mix:
                product = _by_row(spectra @ kernels, len(grad))
            else:
                product = (spectra * kernels).sum_to_size(blocks.shape)
            of_x = _overlap_add(torch.fft.irfft(product, size), step)
            of_x = of_x[..., before : before + n_times]
        if ctx.needs_input_grad[1]:
            if mix:
                product = (spectra.mH @ blocks).permute(1, 2, 0).contiguous()
            else:
                product = spectra.conj_physical_().mul_(blocks)
                product = product.sum_to_size(kernels.shape).squeeze(-2)
            of_weight = torch.fft.irfft(product, size)[..., :n_taps]
        return of_x, of_weight, None, None


def _block_size(n_out: int, n_taps: int) -> int:
    """Choose the length that transforms the fewest samples, counting the kernel as a block."""
    sizes = [size for size in _FFT_SIZES if 2 * n_taps <= size <= 16 * n_taps]
    return min(sizes, key=lambda size: size * (1 - (-n_out // (size - n_taps + 1))))


def _by_frequency(spectra: torch.Tensor) -> torch.Tensor:
    """Turn (batch, plane, block, frequency) into a (batch and block, plane) matrix a frequency."""
    return spectra.permute(3, 0, 2, 1).contiguous().flatten(1, 2)


def _by_row(matrices: torch.Tensor, n_rows: int) -> torch.Tensor:
    return matrices.unflatten(1, (n_rows, -1)).permute(1, 3, 2, 0).contiguous()


def _overlap_add(blocks: torch.Tensor, step: int) -> torch.Tensor:
    joined = functional.pad(blocks[..., :step], (0, 0, 0, 1))
    joined[..., 1:, : blocks.shape[-1] - step] += blocks[..., step:]
    return joined.flatten(-2)
