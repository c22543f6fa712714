"""Real hubs on loopback, in processes of their own."""

import socket
import subprocess
import sys
import time
from contextlib import suppress

import httpx

from tests.support import ROOT


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition, seconds=40):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "It never happened."
        time.sleep(0.02)
    return result


def client(url, token=""):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(base_url=url, headers=headers, trust_env=False, verify=False, timeout=20)


class HubProcess:
    def __init__(self, *arguments, log=subprocess.DEVNULL, program=None):
        self._log = log
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        program = program or [sys.executable, "-c", "from assistant.cli.main import main; main()"]
        self._command = [*program, "serve", "--port", str(port), *map(str, arguments)]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        self.process = subprocess.Popen(self._command, cwd=ROOT, stderr=self._log)
        eventually(self._has_started)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _has_started(self):
        """A hub listens before it knows whether it is active or standing by."""
        with suppress(httpx.TransportError), client(self.url) as http:
            return "Starting." not in http.get("/health").text
        return False

    def health(self):
        with suppress(httpx.TransportError), client(self.url) as http:
            return http.get("/health").status_code
        return None
