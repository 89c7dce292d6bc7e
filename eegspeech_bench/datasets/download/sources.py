"""Where each public dataset comes from, on what terms, and which of its files to keep."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from eegspeech_bench.datasets.base import SpeechDataset, Subject
from eegspeech_bench.datasets.download import archives
from eegspeech_bench.datasets.download.hashes import published_hash
from eegspeech_bench.datasets.download.transfer import DownloadError, Progress, fetch, remote_size
from eegspeech_bench.datasets.formats import rar
from eegspeech_bench.datasets.location import data_directory
from eegspeech_bench.datasets.published import (
    asu,
    feis,
    kara_one,
    moabb_access,
    moabb_files,
    sarmiento,
)
from eegspeech_bench.datasets.published.moabb_adapter import MoabbDataset
from eegspeech_bench.errors import InputError

KARA_ONE_URL = "https://www.cs.toronto.edu/~complingweb/data/karaOne/{subject}.tar.bz2"
# MOABB's mirror. The authors' own archive holds all four tasks, and Python cannot open it.
ASU_URL = "https://zenodo.org/records/19502794/files/{task}.zip"
# The release that Zenodo archives as one file, here by subject.
FEIS_URL = "https://raw.githubusercontent.com/scottwellington/FEIS/v1.1/experiments/{file}"
# One commit, so that the files cannot change under a stored result.
SARMIENTO_URL = (
    "https://raw.githubusercontent.com/carlos-sarmientov/DATABASE-IMAGINED-VOWELS-1/"
    "767b6be7e865e2b79ecbda32f80358b34c17dd13/ST{subject}.rar"
)

_KARA_ONE_GIB = (2.04, 2.24, 1.57, 1.67, 1.83, 2.11, 2.08, 1.18, 1.21, 1.22, 1.34, 1.26, 1.18, 2.19)
# A subject's file of the 1 s phase has about this size.
_FEIS_BYTES_PER_SECOND = 1_500_000
_SARMIENTO_BYTES = 3_500_000
_ARCHIVES = "downloads"


@dataclass(frozen=True)
class Part:
    """One piece of a download. ``n_bytes`` is approximate, or ``None`` if it is not known."""

    name: str
    n_bytes: int | None
    fetch: Callable[[Progress], None]


@dataclass(frozen=True)
class Download:
    """What is still to be fetched of a dataset. ``subjects`` leaves out those on disk."""

    source: str
    terms: str
    folder: Path
    subjects: Sequence[Subject]
    parts: Sequence[Part]
    remark: str = ""


def plan_download(dataset: SpeechDataset, names: Sequence[Subject] = ()) -> Download:
    """Plan to fetch the named subjects, by default all. At most a size is asked of the server."""
    if dataset.simulated:
        raise InputError("There is nothing to download: this dataset is simulated.")
    for kind, plan in _PLANS.items():
        if isinstance(dataset, kind):
            return plan(dataset, _chosen(dataset, names))
    raise InputError(f"This dataset has no public download. {dataset.missing() or ''}".strip())


def _chosen(dataset: SpeechDataset, names: Sequence[Subject]) -> list[Subject]:
    whole = copy.copy(dataset)  # A dataset itself lists only the subjects on disk.
    whole.subject_list = list(dataset.published_subjects)
    for name in names:
        if whole.find_subject(name) is None:
            offered = ", ".join(map(str, whole.subject_list))
            raise InputError(f"There is no subject {name}. The subjects are {offered}.")
    selected = set(map(whole.find_subject, names))
    return [subject for subject in whole.subject_list if not names or subject in selected]


def _kara_one(dataset: kara_one.KaraOne, chosen: list[Subject]) -> Download:
    patterns = ("*.[cC][nN][tT]", kara_one.INTERVALS, kara_one.LABELS)
    sizes = dict(zip(dataset.published_subjects, _KARA_ONE_GIB, strict=True))
    subjects = [str(s) for s in chosen if len(dataset.files(s)) < len(patterns)]
    parts = [
        _part(
            KARA_ONE_URL.format(subject=subject),
            dataset.root / _ARCHIVES / f"{subject}.tar.bz2",
            round(sizes[subject] * 2**30),
            partial(
                archives.unpack, folder=dataset.root / subject, patterns=patterns, within=subject
            ),
        )
        for subject in subjects
    ]
    return Download(
        KARA_ONE_URL.rpartition("/")[0],
        "Academic, non-profit use only. Cite Zhao and Rudzicz 2015.",
        dataset.root,
        subjects,
        parts,
        "Only the EEG and its labels are kept. Unpacking a subject takes minutes.",
    )


def _asu(dataset: asu.ASU, chosen: list[Subject]) -> Download:
    task = asu.TASKS[dataset.task]
    url = ASU_URL.format(task=task.folder)
    archive = dataset.root / _ARCHIVES / f"{task.folder}.zip"
    absent = [subject for subject in task.subjects if not dataset.files(subject)]
    subjects = [subject for subject in absent if subject in chosen]
    numbers = [task.subjects.index(subject) + 1 for subject in subjects]
    hashes = {f"sub-{n:02d}.mat": published_hash(f"asu-{dataset.task}", n) for n in numbers}
    folder = dataset.root / task.folder
    install = partial(archives.unpack, folder=folder, patterns=list(hashes), sha256=hashes)
    keep = subjects != absent
    size = remote_size(url) if subjects and not archive.is_file() else 0
    return Download(
        url,
        "No licence is given. The authors ask that you cite Nguyen, Karavas and Artemiadis 2017.",
        dataset.root,
        subjects,
        [_part(url, archive, size, install, keep)] if subjects else [],
        f"All subjects come in one archive, which is kept for the others in {archive.parent}."
        if keep
        else "",
    )


def _feis(dataset: feis.FEIS, chosen: list[Subject]) -> Download:
    on_disk = feis.find_files(dataset.root)
    # A subject counts as present once it has the classified phase, so that comes last.
    stems = sorted(feis.PHASES, key=lambda stem: stem == dataset.phase)
    absent = [(s, stem) for s in chosen for stem in stems if stem not in on_disk.get(s, {})]
    parts = []
    for subject, stem in absent:
        file = f"{subject:02d}/{stem}.zip"
        parts.append(
            _part(
                FEIS_URL.format(file=file),
                dataset.root / _ARCHIVES / file.replace("/", "-"),
                _FEIS_BYTES_PER_SECOND * feis.PHASES[stem][1],
                partial(_check_and_move, target=dataset.root / "experiments" / file),
            )
        )
    return Download(
        FEIS_URL.rpartition("/")[0],
        "ODC-By 1.0, for non-profit research. Cite Wellington and Clayton 2019.",
        dataset.root,
        list(dict.fromkeys(subject for subject, _ in absent)),
        parts,
    )


def _sarmiento(dataset: sarmiento.Sarmiento, chosen: list[Subject]) -> Download:
    subjects = [subject for subject in chosen if not dataset.is_whole(subject)]
    parts = [
        _part(
            SARMIENTO_URL.format(subject=s),
            dataset.root / f"ST{s}.rar",
            _SARMIENTO_BYTES,
            _check_rar,
            keep=True,
        )
        for s in subjects
    ]
    return Download(
        SARMIENTO_URL.rpartition("/")[0],
        "No licence is given. Cite Sarmiento et al. 2021, doi:10.3390/s21196503.",
        dataset.root,
        subjects,
        parts,
        "" if rar.can_read_rar() else rar.NO_LIBRARY,
    )


def _moabb(dataset: MoabbDataset, chosen: list[Subject]) -> Download:
    source = dataset.dataset
    facts = getattr(getattr(source, "METADATA", None), "documentation", None)
    licence = getattr(facts, "license", None) or "none"

    def fetch_subject(subject: Subject, _: Progress) -> None:
        try:
            moabb_access.fetch_subject(source, dataset.own_ids[subject])
        except Exception as error:
            raise DownloadError(f"MOABB failed with {type(error).__name__}: {error}") from error

    subjects = [subject for subject in chosen if not dataset.is_readable(subject)]
    if type(source) in moabb_files.SHIPPED:
        files = (f for s in subjects for f in moabb_files.listed(source, dataset.own_ids[s]))
        parts, remark = [_moabb_part(file) for file in files if not file.found()], ""
    else:
        parts = [Part(f"subject {s}", None, partial(fetch_subject, s)) for s in subjects]
        remark = "MOABB's own code fetches this dataset. It starts an interrupted file anew."
    return Download(
        getattr(facts, "data_url", None) or f"the address in MOABB's {type(source).__name__}",
        f"Licence listed by MOABB: {licence}." + (f" Cite doi:{source.doi}." if source.doi else ""),
        data_directory(),
        subjects,
        parts,
        remark,
    )


_PLANS: dict[type, Callable[..., Download]] = {
    kara_one.KaraOne: _kara_one,
    asu.ASU: _asu,
    feis.FEIS: _feis,
    sarmiento.Sarmiento: _sarmiento,
    MoabbDataset: _moabb,
}


def _moabb_part(file: moabb_files.RemoteFile) -> Part:
    """Fetch a file to where MOABB would, so that MOABB need not fetch it again."""
    sha256 = published_hash(file.series, file.subject)
    if file.url.endswith(".zip"):
        name, folder = file.path.name, file.path.parent
        install = partial(archives.unpack, folder=folder, patterns=[name], sha256={name: sha256})
        return _part(file.url, folder.parent / _ARCHIVES / f"{folder.name}.zip", None, install)

    def fetch_and_link(progress: Progress) -> None:
        fetch(file.url, file.path, progress, sha256)
        if not file.url.endswith(file.path.suffix):
            with suppress(OSError):  # Only MOABB needs the name without a suffix.
                file.path.with_suffix("").hardlink_to(file.path)

    return Part(f"subject {file.subject}, session {file.session}", None, fetch_and_link)


def _part(
    url: str,
    archive: Path,
    n_bytes: int | None,
    install: Callable[[Path], None],
    keep: bool = False,
) -> Part:
    def fetch_and_install(progress: Progress) -> None:
        fetch(url, archive, progress)
        try:
            install(archive)
        except DownloadError:
            archive.unlink()  # So that the next attempt fetches it anew.
            raise
        if not keep:
            archive.unlink(missing_ok=True)

    return Part(archive.name, n_bytes, fetch_and_install)


def _check_rar(archive: Path) -> None:
    try:
        if rar.can_read_rar():
            sarmiento.read_recordings([archive])
    except InputError as error:
        raise DownloadError(str(error)) from error


def _check_and_move(archive: Path, target: Path) -> None:
    archives.check(archive)
    target.parent.mkdir(parents=True, exist_ok=True)
    archive.replace(target)
