"""Fetch one file over HTTP, going on from where an earlier attempt stopped."""

import hashlib
import re
from collections.abc import Callable
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from pathlib import Path
from time import sleep, time

import requests

from eegspeech_bench import __version__
from eegspeech_bench.errors import notice

#: Called with the bytes so far, and the total if it is known.
Progress = Callable[[int, int | None], None]

# Offsets count the file's own bytes, so the server must not compress them.
_HEADERS = {"Accept-Encoding": "identity", "User-Agent": f"eegspeech-bench/{__version__}"}
_TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 1 << 16
_ATTEMPTS_WITHOUT_GAIN = 6
_LONGEST_WAIT_SECONDS = 600
_PASSING_FAULTS = {408, 429, 500, 502, 503, 504}


class DownloadError(Exception):
    """A file could not be had, or was not what it should be."""


class Unavailable(DownloadError):
    """The server is out of reach or wants a pause, so its other files must wait too."""


class _Busy(requests.RequestException):
    """The server answered with a fault that may pass."""

    def __init__(self, reply: requests.Response) -> None:
        super().__init__(f"the server answered {reply.status_code} {reply.reason}")
        self.seconds = _retry_after(reply)


def remote_size(url: str) -> int | None:
    """Ask the server for a file's size. Return ``None`` if it does not say."""
    try:
        reply = requests.head(url, headers=_HEADERS, timeout=_TIMEOUT_SECONDS, allow_redirects=True)
    except requests.RequestException:
        return None
    return _length(reply) if reply.ok and not _is_web_page(reply) else None


def fetch(url: str, target: Path, progress: Progress, sha256: str | None = None) -> None:
    """Download to ``target``, which comes to exist only when it is whole and has this hash.

    Each failure that brings no new bytes doubles the pause before the next attempt.
    """
    if target.is_file():
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    part, version = (target.with_name(f"{target.name}.{end}") for end in ("part", "version"))
    most, failures = _size(part), 0
    while True:
        try:
            _continue(url, part, version, progress)
            break
        except requests.RequestException as error:
            failures = 0 if _size(part) > most else failures + 1
            most = max(most, _size(part))
            _pause(url, error, failures, most)
    version.unlink(missing_ok=True)
    verify(part, sha256, url)
    part.replace(target)


def verify(file: Path, sha256: str | None, name: str) -> None:
    """Delete and refuse a file that does not have its published hash, if it has one."""
    if sha256 is None:
        return
    with file.open("rb") as content:
        found = hashlib.file_digest(content, "sha256").hexdigest()
    if found != sha256.lower():
        file.unlink()
        raise DownloadError(
            f"{name}: its SHA-256 is {found}, not the published {sha256}, so it was deleted. "
            "If that happens again, the server's file has changed."
        )


def _pause(url: str, error: requests.RequestException, failures: int, n_bytes: int) -> None:
    """Wait before the next attempt, or give up."""
    cause = f"the connection failed after {n_bytes:,} bytes ({type(error).__name__})"
    cause, retry_after = (str(error), error.seconds) if isinstance(error, _Busy) else (cause, 0.0)
    if failures == _ATTEMPTS_WITHOUT_GAIN or retry_after > _LONGEST_WAIT_SECONDS:
        wish = f", and asks for a pause of {retry_after:,.0f} s" if retry_after else ""
        raise Unavailable(f"{url}: {cause}{wish}.") from error
    seconds = max(retry_after, 2 ** max(failures - 1, 0))
    notice(f"{url}: {cause}. Trying again in {seconds:.0f} s.")
    sleep(seconds)


def _retry_after(reply: requests.Response) -> float:
    """Return the seconds that the server asks us to wait. A date counts from its own clock."""
    retry_after = reply.headers.get("Retry-After", "").strip()
    if retry_after.isdecimal():
        return float(retry_after)
    then, now = parsedate_tz(retry_after), parsedate_tz(reply.headers.get("Date", ""))
    try:
        return max(mktime_tz(then) - (mktime_tz(now) if now else time()), 0) if then else 0
    except (OverflowError, ValueError):
        return 0


def _continue(url: str, part: Path, version: Path, progress: Progress) -> None:
    headers, done = dict(_HEADERS), _size(part)
    if done:
        headers["Range"] = f"bytes={done}-"
        # If the file has changed since, the server sends all of the new one.
        if _size(version):
            headers["If-Range"] = version.read_text(encoding="latin-1")
    with requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as reply:
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", reply.headers.get("Content-Range", ""))
        resumed = reply.status_code == HTTPStatus.PARTIAL_CONTENT
        if done and reply.headers.get("Content-Range") == f"bytes */{done}":
            return
        if reply.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE or (
            resumed and not (span and int(span[1]) == done)
        ):
            part.unlink(missing_ok=True)
            raise requests.RequestException("The server cannot go on from here.")
        if reply.status_code in _PASSING_FAULTS:
            raise _Busy(reply)
        if not reply.ok:
            raise DownloadError(f"{url}: the server answered {reply.status_code} {reply.reason}.")
        if _is_web_page(reply):
            raise DownloadError(f"{url}: the server sent a web page instead of the file.")
        total = int(span[2]) if resumed and span else _length(reply)
        with part.open("ab" if resumed else "wb") as file:
            version.write_text(_version(reply), encoding="latin-1")
            for chunk in reply.iter_content(_CHUNK_BYTES):
                file.write(chunk)
                progress(file.tell(), total)
    if total is not None and _size(part) < total:
        raise requests.ConnectionError("The file stopped short.")


def _version(reply: requests.Response) -> str:
    tag = reply.headers.get("ETag", "")
    # A weak tag does not promise the same bytes.
    return tag if tag.startswith('"') else reply.headers.get("Last-Modified", "")


def _length(reply: requests.Response) -> int | None:
    length = reply.headers.get("Content-Length", "")
    return int(length) if length.isdecimal() and "Content-Encoding" not in reply.headers else None


def _is_web_page(reply: requests.Response) -> bool:
    return reply.headers.get("Content-Type", "").startswith("text/html")


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
