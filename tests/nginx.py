"""A real nginx on loopback, in front of a hub."""

import socket
import subprocess
from contextlib import contextmanager, suppress

from installer.run import nginx_program
from tests.servers import eventually


@contextmanager
def nginx(folder, site, port):
    """`site` is what goes in conf.d. All that nginx writes goes into the folder."""
    program = nginx_program()
    assert program, "Install nginx. On Linux, `installer/run.py test` does."
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};\n" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log {folder}/error.log;\n"
        f"events {{}}\nhttp {{\naccess_log {folder}/access.log; gzip on;\n{temporary}{site}\n}}\n"
    )
    with subprocess.Popen([program, "-p", folder, "-c", folder / "nginx.conf"]) as process:
        try:
            eventually(lambda: process.poll() is not None or _accepts(port))
            assert process.poll() is None, "nginx refused its configuration."
            yield
        finally:
            process.kill()


def _accepts(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False
