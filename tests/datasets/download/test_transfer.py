import hashlib
import io
import tarfile
import zipfile

import numpy as np
import pytest

from eegspeech_bench.datasets.download import archives
from eegspeech_bench.datasets.download.transfer import DownloadError, fetch, remote_size
from eegspeech_bench.errors import Notice
from tests.datasets.server import serving

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
DATA = np.random.default_rng(0).bytes(400_000)
CHUNK = 1 << 16


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch) as server:
        server.files["/file"] = DATA
        yield server


def get(server, folder, path="/file"):
    seen = []
    fetch(server.url + path, folder / "file", lambda done, total: seen.append((done, total)))
    return seen


def break_off(server, folder):
    server.limits = [2 * CHUNK, *[0] * 6]
    with pytest.raises(DownloadError, match="connection failed after 131,072 bytes"):
        get(server, folder)
    assert not (folder / "file").exists()


def test_progress_counts_up_to_the_size(server, tmp_path):
    seen = get(server, tmp_path)
    assert len(seen) > 1
    assert seen == sorted(seen)
    assert seen[-1] == (len(DATA), len(DATA))
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
    assert remote_size(server.url + "/file") == len(DATA)
    assert remote_size(server.url + "/other") is None


def test_a_connection_that_keeps_breaking_still_gets_there(server, tmp_path):
    server.limits = [CHUNK] * 5
    get(server, tmp_path)
    assert (tmp_path / "file").read_bytes() == DATA
    assert server.starts == [i * CHUNK for i in range(6)]


@pytest.mark.parametrize(("ranges", "start"), [(True, 2 * CHUNK), (False, 0)])
def test_a_later_attempt_goes_on_if_the_server_can(server, tmp_path, ranges, start):
    break_off(server, tmp_path)
    server.ranges = ranges
    get(server, tmp_path)
    assert server.starts[-1] == start
    assert (tmp_path / "file").read_bytes() == DATA


def test_a_file_that_changed_is_not_spliced(server, tmp_path):
    break_off(server, tmp_path)
    server.files["/file"] = DATA[::-1]
    get(server, tmp_path)
    assert (tmp_path / "file").read_bytes() == DATA[::-1]


@pytest.mark.parametrize("left", [DATA, DATA + b"too long"], ids=["whole", "longer"])
def test_a_part_with_nothing_left_to_fetch(server, tmp_path, left):
    (tmp_path / "file.part").write_bytes(left)
    get(server, tmp_path)
    assert (tmp_path / "file").read_bytes() == DATA


def test_errors_and_web_pages_are_not_saved(server, tmp_path):
    with pytest.raises(DownloadError, match="answered 404"):
        get(server, tmp_path, "/other")
    server.content_type = "text/html; charset=utf-8"
    with pytest.raises(DownloadError, match="web page"):
        get(server, tmp_path)
    assert not list(tmp_path.iterdir())


def test_pauses_double_until_the_attempts_run_out(server, tmp_path):
    server.refusals = [(503, None)] * 7
    with pytest.raises(DownloadError, match="answered 503 Service Unavailable"):
        get(server, tmp_path)
    assert (server.waits, len(server.requests)) == ([1, 2, 4, 8, 16], 6)


@pytest.mark.parametrize(
    ("retry_after", "seconds"),
    [
        ("90", 90),
        ("Mon, 01 Jan 2001 12:00:45 GMT", 45),
        ("Mon, 01 Jan 2001 11:00:00 GMT", 1),
        ("0", 1),
        ("-5", 1),
        ("soon", 1),
    ],
)
def test_retry_after_is_honoured(server, tmp_path, retry_after, seconds):
    server.refusals = [(429, retry_after)]
    with pytest.warns(Notice, match=f"429 Too Many Requests. Trying again in {seconds} s"):
        get(server, tmp_path)
    assert server.waits == [seconds]
    assert (tmp_path / "file").read_bytes() == DATA


@pytest.mark.parametrize(
    ("refusal", "cause"), [((429, "7200"), "a pause of 7,200 s"), ((403, None), "answered 403")]
)
def test_what_no_short_pause_would_mend_is_not_asked_again(server, tmp_path, refusal, cause):
    server.refusals = [refusal]
    with pytest.raises(DownloadError, match=cause):
        get(server, tmp_path)
    assert (server.waits, len(server.requests)) == ([], 1)


def test_a_file_with_another_hash_is_not_kept(server, tmp_path):
    arguments = server.url + "/file", tmp_path / "file", print, hashlib.sha256(DATA).hexdigest()
    (tmp_path / "file.part").write_bytes(b"spoiled")
    with pytest.raises(DownloadError, match=f"not the published {arguments[-1]}"):
        fetch(*arguments)
    assert not list(tmp_path.iterdir())
    fetch(*arguments)
    assert (tmp_path / "file").read_bytes() == DATA


def write_archive(path, files, links=()):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return path
    with tarfile.open(path, "w:bz2") as archive:
        for name, target in links:
            link = tarfile.TarInfo(name)
            link.type, link.linkname = tarfile.SYMTYPE, target
            archive.addfile(link)
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return path


def written(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


both_formats = pytest.mark.parametrize("name", ["a.zip", "a.tar.bz2"])


@both_formats
def test_only_the_wanted_files_are_unpacked(tmp_path, name):
    files = {"p/S/x.cnt": b"1", "p/S/._x.cnt": b"2", "p/S/old/y.cnt": b"3", "./p/S/k/l.txt": b"4"}
    archives.unpack(
        write_archive(tmp_path / name, files), tmp_path / "to", ["*.cnt", "k/l.txt"], "S"
    )
    assert written(tmp_path / "to") == ["k/l.txt", "x.cnt"]
    assert (tmp_path / "to/k/l.txt").read_bytes() == b"4"


@both_formats
@pytest.mark.parametrize(
    "member", ["../x.cnt", "a/../../x.cnt", "..\\x.cnt", "{}/x.cnt", "C:x.cnt"]
)
def test_a_path_that_leaves_the_folder_is_refused(tmp_path, name, member):
    archive = write_archive(tmp_path / name, {"ok.cnt": b"1", member.format(tmp_path): b"2"})
    with pytest.raises(DownloadError, match="outside its folder"):
        archives.unpack(archive, tmp_path / "to", ["*.cnt"])
    assert written(tmp_path) == [name]


def test_links_are_neither_made_nor_followed(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    links = [("k", str(tmp_path / "elsewhere")), ("k/link.txt", str(tmp_path / "a.tar.bz2"))]
    archive = write_archive(tmp_path / "a.tar.bz2", {"k/l.txt": b"1"}, links)
    archives.unpack(archive, tmp_path / "to", ["k/*.txt"])
    assert written(tmp_path) == ["a.tar.bz2", "to/k/l.txt"]


@both_formats
@pytest.mark.parametrize("fault", ["cut", "changed", "incomplete"])
def test_a_faulty_archive_leaves_nothing(tmp_path, name, fault):
    files = {"a.cnt": b"1"} | ({} if fault == "incomplete" else {"b.mat": DATA[:50_000]})
    archive = write_archive(tmp_path / name, files)
    data = bytearray(archive.read_bytes())
    if fault == "changed":
        data[len(data) // 2] ^= 0xFF
    archive.write_bytes(data[:-6] if fault == "cut" else data)
    with pytest.raises(
        DownloadError, match="not hold b.mat" if fault == "incomplete" else "damaged"
    ):
        archives.unpack(archive, tmp_path / "to", ["a.cnt", "b.mat"])
    assert written(tmp_path) == [name]
