"""Where the files of the three shipped MOABB datasets come from, and where MOABB keeps them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
from moabb import datasets as theirs
from moabb.datasets import aguilera_rodriguez2025 as aguilera
from moabb.datasets import download, nieto2022, pressel2016
from moabb.datasets.base import BaseDataset

from eegspeech_bench.datasets.location import data_directory

SHIPPED = (theirs.AguileraRodriguez2025, theirs.Nieto2022, theirs.Pressel2016)


@dataclass(frozen=True)
class RemoteFile:
    """One recording. ``url`` may be that of a ``.zip`` which holds it.

    ``mirrored`` is its place in MOABB's copy from NEMAR, where MOABB's loader may overlook it.
    ``series`` names the list of hashes that it is in, if any.
    """

    subject: int
    session: int
    url: str
    path: Path
    mirrored: Path
    series: str = ""

    def found(self) -> Path | None:
        """Return the file that is on disk."""
        return next((path for path in (self.path, self.mirrored) if path.is_file()), None)


def root(dataset: BaseDataset) -> Path:
    """Return the data directory that MOABB uses for a dataset."""
    own = mne.get_config(f"MNE_DATASETS_{dataset.code.upper()}_PATH")
    return Path(own).expanduser() if own else data_directory()


def listed(dataset: BaseDataset, subject: int) -> list[RemoteFile]:
    """List a subject's files, on disk or not, without reading any."""
    above, sub = root(dataset), f"sub-{subject:02d}"
    folder = above / f"MNE-{dataset.code.lower()}-data"
    mirror = above / "NEMAR" / dataset.nemar_id / "sourcedata"

    def local(url: str) -> Path:
        return download._sanitize_path(download._normalize_destination(url, folder))

    if isinstance(dataset, theirs.Pressel2016):
        name = f"S{subject:02d}/{sub}_eeg.mat"
        url = f"{pressel2016._ZENODO_BASE}/S{subject:02d}.zip"
        return [RemoteFile(subject, 0, url, folder / name, mirror / name, "pressel-2016")]
    files = []
    for session in map(int, dataset.sessions):
        if isinstance(dataset, theirs.Nieto2022):
            name = f"{sub}/ses-0{session}/eeg/{sub}_ses-0{session}_task-innerspeech_eeg.bdf"
            url = nieto2022._OPENNEURO_URL + name
            files.append(RemoteFile(subject, session, url, local(url), mirror / name))
        else:
            urls = aguilera._SUBJECT_URLS if session == 1 else aguilera._SUBJECT_URLS_GAMIFIED
            kind = "edf" if session == 1 else "xdf"
            path = local(urls[subject]).with_suffix(f".{kind}")
            mirrored = mirror / path.parent.name / path.name
            files.append(
                RemoteFile(subject, session, urls[subject], path, mirrored, f"aguilera-{kind}")
            )
    return files


def on_disk(dataset: BaseDataset, subject: int) -> list[Path] | None:
    """Return a subject's files, or ``None`` if any is absent."""
    found = [file.found() for file in listed(dataset, subject)]
    return [path for path in found if path] if all(found) else None


class _OnDisk:
    """Hands MOABB's loader the files that are there, which it would otherwise fetch or hash."""

    def data_path(self: Any, subject: int, *args: Any, **kwargs: Any) -> str | list[str]:
        paths = [str(path) for path in on_disk(self, subject) or ()]
        return paths[0] if isinstance(self, theirs.Pressel2016) else paths


class _Aguilera(_OnDisk, theirs.AguileraRodriguez2025):
    pass


class _Pressel(_OnDisk, theirs.Pressel2016):
    pass


def reading_from_disk(dataset: BaseDataset) -> BaseDataset:
    """Return a copy of Aguilera's or Pressel's dataset that reads the files of ``on_disk``."""
    reader = object.__new__(_Pressel if isinstance(dataset, theirs.Pressel2016) else _Aguilera)
    vars(reader).update(vars(dataset))
    return reader
