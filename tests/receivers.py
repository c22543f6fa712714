"""A webhook's receiver, on loopback."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Post(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def incident(self):
        return json.loads(self.body)["incidentComponent"]

    @property
    def id(self):
        return self.incident["internalIncidentId"]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.posts.append(post := Post(self.path, dict(self.headers), body))
        if (status := self.server.answer(post)) == 204:
            self.server.taken.append(post)
        with suppress(OSError):
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def receiving(tls=None):
    """`answer` gives the status for each post. `taken` are the `posts` that it accepted."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.posts, server.taken, server.answer = [], [], lambda _: 204
        server.url = f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}/in?key=hush"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
