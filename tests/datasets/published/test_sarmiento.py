import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.cli import main
from eegspeech_bench.datasets import Sarmiento
from eegspeech_bench.datasets.download import sources
from eegspeech_bench.datasets.formats import rar
from eegspeech_bench.errors import InputError, collect_notices
from eegspeech_bench.paradigms import ImaginedSpeech
from tests.datasets.server import serving
from tests.layouts.matlab import save_mat
from tests.layouts.sarmiento import write_sarmiento
from tests.layouts.signals import assert_reads_back

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
needs_libarchive = pytest.mark.skipif(not rar.can_read_rar(), reason="needs libarchive")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    root = tmp_path_factory.mktemp("vowels")
    return root / "ST7.rar", write_sarmiento(root, [7])[7]


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch) as server:
        monkeypatch.setattr(sources, "SARMIENTO_URL", server.url + "/ST{subject}.rar")
        yield server


def board(project, *more):
    project.pipelines = "logvar-lda"
    assert project.cli("--quick", "--threads", 1, *more) == 0
    rows = pd.read_csv(project.output / "leaderboard.csv")
    return rows[rows["pipeline"].str.contains("LDA")].iloc[0]


@needs_libarchive
def test_an_archive_is_read_where_it_lies(published):
    archive, planted = published
    dataset = Sarmiento(archive.parent)
    assert (dataset.subject_list, dataset.files(7)) == ([7], [archive])
    assert dataset.find_subject("ST07") == 7
    assert_reads_back(dataset, 7, planted)
    assert list(archive.parent.iterdir()) == [archive]


def test_contents_are_read_in_the_order_of_their_headers(tmp_path, monkeypatch):
    monkeypatch.setattr(rar, "_library", lambda: None)
    planted = write_sarmiento(tmp_path / "deep", [10], packed=False, order="euaoi", n_times=22657)
    (tmp_path / "ST10.rar").write_bytes(b"not needed")
    assert Sarmiento(tmp_path).missing() is None
    assert_reads_back(Sarmiento(tmp_path), 10, planted[10])

    next(tmp_path.rglob("*A2.mat")).unlink()
    assert "libarchive" in Sarmiento(tmp_path).missing()
    with pytest.raises(InputError, match=r"lacks the recording A2 \(e\)"):
        list(Sarmiento(tmp_path / "deep").read_runs(10))
    save_mat(tmp_path / "deep/ST10/s10A2.mat", {"ans": np.zeros((14, 99))})
    with pytest.raises(InputError, match=r"s10A2.mat: .* 23 rows. It holds: ans \(14 × 99\)"):
        list(Sarmiento(tmp_path / "deep").read_runs(10))


@pytest.mark.slow
def test_a_system_without_libarchive_loses_only_the_archives(tmp_path):
    (tmp_path / "ST1.rar").touch()
    script = "from eegspeech_bench.datasets import Sarmiento; print(Sarmiento('.').missing())"
    environment = os.environ | {"LIBARCHIVE": str(tmp_path / "absent.so")}
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert rar.NO_LIBRARY in said.decode()


@needs_libarchive
@pytest.mark.parametrize("n_bytes", [0, 20, 1_000_000])
def test_an_archive_that_is_cut_short_is_named(published, tmp_path, n_bytes):
    (tmp_path / "ST7.rar").write_bytes(published[0].read_bytes()[:n_bytes])
    with pytest.raises(InputError, match=r"ST7\.rar"):
        list(Sarmiento(tmp_path).read_runs(7))


@needs_libarchive
def test_one_wrong_bit_in_a_real_archive_is_found(real_data, tmp_path):
    packed = bytearray((real_data("vowels") / "ST1.rar").read_bytes())
    packed[500_000] ^= 16
    (tmp_path / "ST1.rar").write_bytes(packed)
    with pytest.raises(InputError, match=r"ST1\.rar: is damaged"):
        list(Sarmiento(tmp_path).read_runs(1))


@needs_libarchive
def test_download_keeps_what_is_whole_and_asks_only_once(published, server, capsys):
    archive = published[0].read_bytes()
    server.files = {"/ST7.rar": archive, "/ST8.rar": archive[:-5000]}
    command = ["download", "sarmiento-vowels", "--yes", "--subjects", "ST7"]
    assert "moabb download sarmiento-vowels" in Sarmiento().missing()
    assert main([*command, "8"]) == 1
    assert "No licence" in capsys.readouterr().out
    assert Sarmiento().subject_list == [7]
    assert Sarmiento().files(7)[0].read_bytes() == archive
    assert main(command) == 0
    assert main([*command, "51"]) == 2
    assert server.requests == [("GET", "/ST7.rar"), ("GET", "/ST8.rar")]


@pytest.mark.slow
def test_files_without_speech_score_high_and_are_confounded(project):
    write_sarmiento(packed=False)
    project.data = "sarmiento-vowels"
    row = board(project)
    assert row["score"] > 0.9
    assert row["verdict"] == "confounded" and "from one file" in row["verdict_reason"]


@pytest.mark.slow
@needs_libarchive
def test_the_real_recordings_are_confounded(project, real_data):
    project.data = project.entry("dataset", "vowels", "Sarmiento", root=str(real_data("vowels")))
    row = board(project, "--subjects", 4, 5)
    assert row["verdict"] == "confounded" and "from one file" in row["verdict_reason"]


@needs_libarchive
def test_a_real_subject_responds_when_each_trial_is_taken_to_start(real_data):
    with collect_notices() as notes:
        X, labels, _ = ImaginedSpeech(fmax=20).get_data(Sarmiento(real_data("vowels")), [6])
    assert X.shape == (125, 14, 512)
    assert labels.tolist() == np.repeat(list("aeiou"), 25).tolist()
    evoked = np.median(X.mean(axis=1), axis=0)
    assert 0.1 < abs(evoked).argmax() / 128 < 0.5
    assert abs(evoked).max() > 5 * evoked[128:].std()
    assert any("lost samples" in note for note in notes)
