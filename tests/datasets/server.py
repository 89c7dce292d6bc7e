"""A file server on loopback that can misbehave as real ones do."""

import re
import threading
import zlib
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Server(ThreadingHTTPServer):
    """Serves ``files`` by path. ``limits`` says after how many bytes each next reply breaks.

    ``refusals`` holds the status and ``Retry-After`` of the next replies, ``waits`` the pauses
    that the client took, and ``hashes`` stands in for the published ones.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.limits = []
        self.ranges = True
        self.content_type = "application/octet-stream"
        self.requests = []
        self.starts = []
        self.refusals = []
        self.waits = []
        self.hashes = {}


class _Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self._begin()

    def do_GET(self):
        body = self._begin()
        self.wfile.write(body[: self.server.limits.pop(0)] if self.server.limits else body)

    def _begin(self):
        server = self.server
        server.requests.append((self.command, self.path))
        if server.refusals:
            status, retry_after = server.refusals.pop(0)
            self.send_response_only(status)
            self.send_header("Date", "Mon, 01 Jan 2001 12:00:00 GMT")
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            return b""
        if self.path not in server.files:
            self.send_error(404)
            return b""
        data = server.files[self.path]
        tag = f'"{zlib.crc32(data)}"'
        asked = re.fullmatch(r"bytes=(\d+)-", self.headers.get("Range", ""))
        honoured = asked and server.ranges and self.headers.get("If-Range", tag) == tag
        start = int(asked[1]) if honoured else 0
        server.starts.append(start)
        past_end = start >= len(data)
        self.send_response(416 if past_end else 206 if honoured else 200)
        if honoured:
            span = "*" if past_end else f"{start}-{len(data) - 1}"
            self.send_header("Content-Range", f"bytes {span}/{len(data)}")
        self.send_header("Content-Length", str(len(data[start:])))
        self.send_header("Content-Type", server.content_type)
        self.send_header("ETag", tag)
        self.end_headers()
        return data[start:]

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch):
    """Run a server, and point every dataset's address at it."""
    from moabb.datasets import aguilera_rodriguez2025, nguyen2017, nieto2022, pressel2016

    from eegspeech_bench.datasets.download import hashes, sources, transfer

    with Server() as server:
        url = server.url
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(transfer, "sleep", server.waits.append)
        monkeypatch.setattr(hashes, "SHA256", server.hashes)
        monkeypatch.setattr(sources, "KARA_ONE_URL", url + "/{subject}.tar.bz2")
        monkeypatch.setattr(sources, "ASU_URL", url + "/{task}.zip")
        monkeypatch.setattr(sources, "FEIS_URL", url + "/{file}")
        monkeypatch.setattr(pressel2016, "_ZENODO_BASE", url)
        monkeypatch.setattr(nguyen2017, "_ZENODO_BASE", url)
        monkeypatch.setattr(nieto2022, "_OPENNEURO_URL", url + "/")
        for name, kind in (("_SUBJECT_URLS", "edf"), ("_SUBJECT_URLS_GAMIFIED", "xdf")):
            urls = {s: f"{url}/files/{kind}-{s}/file_downloaded" for s in range(1, 16)}
            monkeypatch.setattr(aguilera_rodriguez2025, name, urls)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
