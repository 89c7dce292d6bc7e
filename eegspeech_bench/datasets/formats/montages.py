"""Give a recording's electrodes the positions of the user's cap."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegspeech_bench.channels import CAP_PREFIX, lookalikes, standard_name, standard_positions
from eegspeech_bench.datasets.formats.variables import failing_as
from eegspeech_bench.errors import InputError, did_you_mean, notice


def montage_files(options: Mapping[str, Any], root: Path) -> list[Path]:
    """List the file that a reader's ``montage`` names, if it is one. It may be below ``root``."""
    file = root / Path(options["montage"] or "").expanduser()
    return [file] if file.is_file() else []


def with_montage_file(options: Mapping[str, Any], root: Path) -> dict[str, Any]:
    """Return a reader's options with that file in place of its name."""
    files = montage_files(options, root)
    return {**options, "montage": files[0] if files else options["montage"]}


def load_montage(source: str | Path) -> mne.channels.DigMontage:
    """Return one of MNE's montages by name, or read a file of positions."""
    builtin = {name.casefold(): name for name in mne.channels.get_builtin_montages()}
    if not Path(source).is_file():
        try:
            name = builtin.get(str(source).casefold(), str(source))
            return mne.channels.make_standard_montage(name)
        except ValueError:
            hint = did_you_mean(Path(source).name, builtin.values())
            raise InputError(f"montage {source} is no file and none of MNE's.{hint}") from None
    with failing_as(f"{source}: is not a file of positions that MNE reads"):
        return mne.channels.read_custom_montage(source)


def place(raw: mne.io.BaseRaw, path: Path, montage: mne.channels.DigMontage | None) -> None:
    """Set the montage, whatever its spelling of the names; without one, say if it is needed."""
    rows = mne.pick_types(raw.info, eeg=True, exclude=())
    eeg = [raw.ch_names[row] for row in rows]
    if montage is None:
        placed = any(np.nan_to_num(raw.info["chs"][row]["loc"][:3]).any() for row in rows)
        if not placed and 2 * sum(name in standard_positions() for name in eeg) < len(eeg):
            notice("Most channel names are not 10-05 electrodes. Set montage to place them.")
        return
    spelling = {standard_name(name).casefold(): name for name in montage.ch_names}
    spelling |= {name.casefold(): name for name in montage.ch_names if name in eeg}
    spelling |= {(CAP_PREFIX + name).casefold(): name for name in lookalikes(montage.ch_names)}
    absent = [name for name in eeg if name.casefold() not in spelling]
    if absent == eeg:
        raise InputError(f"{path}: the montage has none of its channels, such as {eeg[0]!r}.")
    if absent:
        notice(f"The montage has no position for {', '.join(absent)}.")
    montage = montage.copy()
    montage.rename_channels({spelling[name.casefold()]: name for name in eeg if name not in absent})
    raw.set_montage(montage, on_missing="ignore", verbose="error")
