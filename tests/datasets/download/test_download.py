import hashlib
import io
import os
import tarfile
import zipfile
from pathlib import Path

import pytest
from filelock import FileLock

from eegspeech_bench.cli import main
from eegspeech_bench.datasets import ASU, FEIS, KaraOne
from eegspeech_bench.datasets.download.hashes import SHA256
from eegspeech_bench.datasets.published.asu import TASKS
from eegspeech_bench.datasets.published.moabb_access import local_files
from tests.datasets.server import serving
from tests.layouts import write_asu, write_feis, write_kara_one
from tests.layouts.signals import assert_reads_back

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


@pytest.fixture(scope="module")
def kara_one(tmp_path_factory):
    root = tmp_path_factory.mktemp("published")
    planted = write_kara_one(root, ["MM08"], repeats=1, prompts=["pat"], sfreq=100, width=2)
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:bz2") as tar:
        tar.add(root / "p", "p")
    return archive.getvalue(), planted["MM08"]


@pytest.fixture
def server(monkeypatch, kara_one):
    with serving(monkeypatch) as server:
        server.files["/MM08.tar.bz2"] = kara_one[0]
        yield server


def on_disk():
    files = (path for path in Path(os.environ["MNE_DATA"]).rglob("[!.]*") if path.is_file())
    return sorted(path.name for path in files)


def test_kara_one_arrives_readable_and_only_once(server, kara_one, capsys):
    command = ["download", "kara-one", "--subjects", "mm08", "--yes"]
    assert main(command) == 0
    assert on_disk() == ["Acquisition 283 Data.cnt", "epoch_inds.mat", "labels.txt"]
    assert KaraOne().subject_list == ["MM08"]
    assert_reads_back(KaraOne(), "MM08", kara_one[1], microvolts=0.05)
    assert main(command) == 0
    assert "already" in capsys.readouterr().out
    assert server.requests == [("GET", "/MM08.tar.bz2")]


@pytest.mark.parametrize(("answer", "status"), [("n\n", 1), ("\n", 1), ("", 2)])
def test_size_and_terms_come_before_anything_is_fetched(
    server, monkeypatch, capsys, answer, status
):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    assert main(["download", "kara-one"]) == status
    shown = capsys.readouterr().out
    assert "about 24.8 GB" in shown
    assert "non-profit" in shown
    assert not server.requests
    assert not list(Path(os.environ["MNE_DATA"]).iterdir())


def test_an_answer_of_yes_and_another_directory(server, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    folder = tmp_path / "new folder"
    assert main(["download", "kara-one", "--subjects", "MM08", "--mne_data", str(folder)]) == 0
    assert KaraOne(folder / "MNE-karaone-data").subject_list == ["MM08"]


def test_a_broken_download_is_no_subject_and_goes_on(server):
    command = ["download", "kara-one", "--subjects", "MM08", "--yes"]
    server.limits = [1 << 16, *[0] * 6]
    assert main(command) == 1
    assert KaraOne().missing()
    assert main(command) == 0
    assert server.starts[-1] == 1 << 16
    assert not KaraOne().missing()


def test_one_bad_archive_does_not_stop_the_others(server, kara_one, capsys):
    server.files["/MM05.tar.bz2"] = kara_one[0][:-100]
    assert main(["download", "kara-one", "--subjects", "MM05", "MM08", "MM09", "--yes"]) == 1
    errors = capsys.readouterr().err
    assert "MM05.tar.bz2 is damaged" in errors
    assert "MM09.tar.bz2: the server answered 404" in errors
    assert KaraOne().subject_list == ["MM08"]
    assert len(on_disk()) == 3


def test_a_server_that_wants_a_long_pause_is_asked_for_no_other_file(server, capsys):
    server.refusals = [(429, "3600")]
    assert main(["download", "kara-one", "--yes"]) == 1
    assert "14 of 14 not fetched" in capsys.readouterr().out
    assert len(server.requests) == 1


def test_each_subject_has_a_hash_of_its_own():
    counts = {f"asu-{name}": len(task.subjects) for name, task in TASKS.items()}
    counts |= dict.fromkeys(["pressel-2016", "aguilera-edf", "aguilera-xdf"], 15)
    assert {series: len(SHA256[series]) for series in counts} == counts
    digests = [bytes.fromhex(text) for series in SHA256.values() for text in series]
    assert {len(digest) for digest in digests} == {32}
    assert len(set(digests)) == len(digests)


def test_a_subject_that_lacks_a_file_is_fetched_again(server):
    command = ["download", "kara-one", "--subjects", "MM08", "--yes"]
    main(command)
    KaraOne().files("MM08")[-1].unlink()
    assert main(command) == 0
    assert len(KaraOne().files("MM08")) == 3


def test_two_downloads_do_not_share_a_folder(server, capsys):
    KaraOne().root.mkdir()
    with FileLock(KaraOne().root / ".download.lock"):
        assert main(["download", "kara-one", "--yes"]) == 2
    assert "another download" in capsys.readouterr().err
    assert not server.requests


def test_asu_unpacks_the_papers_subjects_where_moabb_looks(server, tmp_path, capsys):
    from moabb.datasets import Nguyen2017_L

    planted = write_asu(tmp_path, (2, 3, 6, 7, 9, 11), "long-words", repeats=1, renamed=True)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for path in (tmp_path / "Long_words").iterdir():
            zipped.write(path, path.name)
    server.files["/Long_words.zip"] = archive.getvalue()
    files = sorted((tmp_path / "Long_words").iterdir())
    hashes = [hashlib.sha256(path.read_bytes()).hexdigest() for path in files]
    server.hashes["asu-long-words"] = hashes[::-1]
    assert main(["download", "asu-long-words", "--subjects", "S6", "--yes"]) == 1
    assert "sub-03.mat in Long_words.zip: its SHA-256" in capsys.readouterr().err
    assert not on_disk()
    server.hashes["asu-long-words"], server.requests = hashes, []
    assert main(["download", "asu-long-words", "--subjects", "S6", "--yes"]) == 0
    assert f"about {len(archive.getvalue()) / 1e6:.1f} MB" in capsys.readouterr().out
    dataset = ASU("long-words")
    assert dataset.subject_list == [6]
    assert_reads_back(dataset, 6, planted[6])
    assert dataset.files(6) == local_files(Nguyen2017_L(), 3)
    assert main(["download", "asu-long-words", "--yes"]) == 0
    assert on_disk() == [f"sub-0{number}.mat" for number in range(1, 7)]
    assert server.requests.count(("GET", "/Long_words.zip")) == 1


def test_feis_fetches_every_phase_of_the_chosen_subjects(server, tmp_path):
    planted = write_feis(tmp_path, [2], repeats=1, words=["f", "k"])
    for path in (tmp_path / "experiments/02").iterdir():
        server.files[f"/02/{path.name}"] = path.read_bytes()
    whole = server.files["/02/thinking.zip"]
    server.files["/02/thinking.zip"] = whole[:-50]
    assert main(["download", "feis", "--subjects", "2", "--yes"]) == 1
    assert FEIS().missing()
    server.files["/02/thinking.zip"] = whole
    assert main(["download", "feis", "--subjects", "02", "--yes"]) == 0
    assert len(server.requests) == 6
    assert_reads_back(FEIS(), 2, planted[2])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["brunel"], "ask Sahil Datta"),
        (["simulated"], "simulated"),
        (["kara-one", "--subjects", "MM06"], "no subject MM06. The subjects are MM05, MM08"),
        (["asu-vowels", "--subjects", "1"], "no subject 1. The subjects are 4, 5"),
        (["karaone"], "Did you mean 'kara-one'"),
        (["Nguyen2017_V"], "asu-vowels"),
    ],
)
def test_a_wrong_call_gets_one_message(server, capsys, arguments, cause):
    assert main(["download", *arguments, "--yes"]) == 2
    assert cause in capsys.readouterr().err
    assert not server.requests
