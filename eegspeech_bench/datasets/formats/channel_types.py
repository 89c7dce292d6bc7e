"""Give a recording's channels their standard names, and tell EEG from everything else."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.channels import CAP_PREFIX, lookalikes, standard_name, standard_positions
from eegspeech_bench.datasets.formats.montages import place
from eegspeech_bench.errors import InputError, did_you_mean, notice

Channels = Sequence[str] | Mapping[str, str]

# The first that matches decides. Names are in lower case, with words parted by one space.
_KINDS = {
    "misc": r"^(cq|eq|mot|pow|pm|fe|mc|hsi)\b|raw ?cq|count|interpol|battery|quality|imped|gyro"
    r"|^acc|^mag ?[xyz]|^q[0-3]$|^[xyz]( dir)?$|time|^t$|^sample|index|^unnamed|^$|^sync|^aux"
    r"|^exg\d$|^erg\d|^gsr|^eda\b|^resp|^temp|^plet|^ppg|spo2|^photo|^audio|^mic\b|^packet|^valid"
    r"|^other|^analog|^digital|^marker ?type|^event (date|duration)|^(epoch|trial|block)( id)?$"
    r"|^(subject|participant|session|run|id|flag|stage|rssi|fw ?\w+|signal strength)$",
    "stim": r"^(sti|stim|stimulus|trg|ttl|din)( ?\d+)?\b|trig|^status$|marker|^events?\b"
    r"|^(label|class|word|target|condition|annotation|trial type)s?$",
    "eog": r"eog|^[vh]eo[lru]?$|^(loc|roc|[lr]o[12]|[is]o[12]?)$",
    "ecg": r"e[ck]g",
    "emg": r"emg",
}
# MNE numbers the channels that a file gives one name.
_NUMBERED_TWIN = re.compile(r"-\d$")
_WITHOUT_POSITION = {"CB1", "CB2"}
# A trigger holds its value and a counter its step; no electrode does so this often.
_STEADY_SHARE = 0.9
_SAMPLES_LOOKED_AT = 20_000


def plain_words(name: str) -> str:
    """Return a name in lower case, with its words parted by one space and no ``EEG`` prefix."""
    return re.sub(r"[\W_]+", " ", name.casefold()).strip().removeprefix("eeg ")


def kind_of(name: str) -> str | None:
    """Return the channel type that a name shows, or ``None``.

    >>> [kind_of(name) for name in ["EEG.AF3", "CQ.AF3", "Status", "VEO", "E17"]]
    ['eeg', 'misc', 'stim', 'eog', None]
    """
    name = standard_name(name)
    if name in standard_positions() or name.upper() in _WITHOUT_POSITION:
        return "eeg"
    words = plain_words(name)
    return next((kind for kind, shape in _KINDS.items() if re.search(shape, words)), None)


def channel_key(name: object) -> str:
    """Return the key under which two spellings are one channel."""
    return standard_name(str(name)).casefold()


def tidy_channels(
    raw: mne.io.BaseRaw,
    path: Path,
    channels: Channels | None = None,
    exclude: Sequence[str] = (),
    montage: mne.channels.DigMontage | None = None,
    stim: str | None = None,
) -> list[int]:
    """Rename, type and drop a loaded recording's channels in place. Return the rows kept."""
    present = list(raw.ch_names)
    kinds = _kinds(raw, montage)
    names = {name: standard_name(_NUMBERED_TWIN.sub("", name)) for name in present}
    names |= {name: standard_name(name) for name in present if kind_of(names[name]) != "eeg"}
    names |= {name: CAP_PREFIX + names[name] for name in lookalikes(present)}
    dropped = set(_spelled("exclude", exclude, present))
    if channels:
        listed = _spelled("channels", list(channels), present)
        for name, typed in listed.items():
            if isinstance(channels, Mapping) and channels[typed] != typed:
                names[name] = standard_name(channels[typed])
            # A listed name is an electrode, unless it says what else it is.
            kinds[name] = kind_of(names[name]) or "eeg"
        dropped |= {name for name in kinds.keys() - listed if kinds[name] in ("eeg", None)}
    kinds |= {name: "stim" for name in present if stim and channel_key(name) == channel_key(stim)}
    kinds = {name: kind for name, kind in kinds.items() if name not in dropped or kind == "stim"}
    if doubtful := [name for name, kind in kinds.items() if kind is None]:
        notice(f"Not taken for EEG: {', '.join(doubtful)}. To use any, list the EEG in channels.")
    if "eeg" not in kinds.values():
        raise InputError(
            f"{path}: no EEG channel is left, of {', '.join(present)}. "
            "channels can give each electrode its name, as in {EXG1: Fp1}."
        )
    if prefixed := [names[name] for name in kinds if names[name] == CAP_PREFIX + name]:
        notice(
            "This cap numbers its electrodes, as BioSemi's does. So that they are not taken for "
            f"the 10-05 electrodes of the same names, these were renamed: {', '.join(prefixed)}."
        )
    spellings = Counter(names[name] for name in kinds)
    if twins := [name for name in kinds if spellings[names[name]] > 1]:
        raise InputError(f"{path}: {' and '.join(twins)} name one electrode. Put one in exclude.")
    raw.drop_channels([name for name in present if name not in kinds])
    declared = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    changed = {name: kind or "misc" for name, kind in kinds.items() if kind != declared[name]}
    raw.set_channel_types(changed, on_unit_change="ignore", verbose="error")
    raw.rename_channels({name: names[name] for name in kinds}, verbose="error")
    place(raw, path, montage)
    return [row for row, name in enumerate(present) if name in kinds]


def _kinds(raw: mne.io.BaseRaw, montage: mne.channels.DigMontage | None) -> dict[str, str | None]:
    """Type each channel. ``None`` is one that the file calls EEG, and that seems not to be."""
    placed = set(map(channel_key, montage.ch_names)) if montage is not None else set()
    kinds: dict[str, str | None] = {}
    unknown = []
    types = raw.get_channel_types()
    if "eeg" not in types:
        # A BIDS folder may give every channel the type n/a.
        types = ["eeg" if declared == "misc" else declared for declared in types]
    for row, (name, declared) in enumerate(zip(raw.ch_names, types, strict=True)):
        named = kind_of(name) or kind_of(_NUMBERED_TWIN.sub("", name))
        position = raw.info["chs"][row]["loc"][:3]
        if declared not in ("eeg", "misc") or (declared == "misc" and named in ("eeg", None)):
            kinds[name] = declared
        elif named:
            kinds[name] = named
        elif channel_key(name) in placed or np.nan_to_num(position).any() or _is_pair(name):
            kinds[name] = "eeg"
        elif _is_steady(raw.get_data([row], stop=min(raw.n_times, _SAMPLES_LOOKED_AT))[0]):
            kinds[name] = None
        else:
            kinds[name] = "eeg"
            unknown.append(name)
    # Among named electrodes a strange name is another sensor; E1 to E128 are the electrodes.
    if 2 * len(unknown) < list(kinds.values()).count("eeg"):
        kinds |= dict.fromkeys(unknown)
    return kinds


def _is_pair(name: str) -> bool:
    """Tell a bipolar derivation."""
    first, _, second = name.partition("-")
    return kind_of(first) == "eeg" and kind_of(second) == "eeg"


def _is_steady(signal: np.ndarray) -> bool:
    steps = np.diff(signal[np.isfinite(signal)])
    if len(steps) < 2 or not steps.any():
        return False
    return bool(np.isclose(steps, np.median(steps), rtol=1e-3, atol=0).mean() > _STEADY_SHARE)


def _spelled(parameter: str, typed: Sequence[str], present: Sequence[str]) -> dict[str, str]:
    """Map the file's spelling of each channel to the user's. The exact one comes first."""
    found: dict[str, str] = {}
    for name in typed:
        same = (
            [name]
            if name in present
            else [p for p in present if channel_key(p) == channel_key(name)]
        )
        if not same:
            hint = did_you_mean(name, map(standard_name, present))
            notice(f"{parameter} names {name!r}, which a recording lacks.{hint}")
        found |= dict.fromkeys(same, name)
    return found
