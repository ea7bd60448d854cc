"""A database, a broker, a relay and a proxy of one's own, which can be broken without disturbing anyone else."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from redis import Redis, RedisError
from sqlalchemy import make_url

from harness.client import until
from service.processes.embedded_broker import server_binary

POSTGRES_URL = os.environ.get("COALRANK_TEST_DATABASE_URL")
REDIS_URL = os.environ.get("COALRANK_TEST_BROKER_URL")
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
OPERATIONS = Path(__file__).parents[1] / "docs" / "operations.md"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def scratch_database(encoding: str = "UTF8") -> Iterator[str]:
    """The URL of a new database on the server of COALRANK_TEST_DATABASE_URL."""
    url, name = make_url(POSTGRES_URL or "").set(drivername="postgresql"), f"coalrank_{secrets.token_hex(6)}"
    with psycopg.connect(url.render_as_string(hide_password=False), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class OwnRedis:
    def __init__(self, folder: Path) -> None:
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.start()

    def start(self) -> None:
        flags = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", "", "--dir", str(self._folder)]
        self.process = subprocess.Popen([server_binary(), *flags], stdout=subprocess.DEVNULL)
        until(self._answers)

    def _answers(self) -> bool:
        with suppress(RedisError):
            return bool(Redis.from_url(self.url).ping())
        return False

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Relay:
    """Passes connections on to a database until it is cut or frozen."""

    def __init__(self, database_url: str) -> None:
        url = make_url(database_url)
        self._target = url.host or "127.0.0.1", url.port or 5432
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._open: list[socket.socket] = []
        self._is_cut, self._flowing = False, threading.Event()
        self._flowing.set()
        relayed = url.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        threading.Thread(target=self._accept, daemon=True).start()

    @contextmanager
    def cut(self) -> Iterator[None]:
        self._is_cut = True
        while self._open:
            _hang_up(self._open.pop())
        try:
            yield
        finally:
            self._is_cut = False

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Connections stay open, and nothing is passed on."""
        self._flowing.clear()
        try:
            yield
        finally:
            self._flowing.set()

    def close(self) -> None:
        _hang_up(self._listener)

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._is_cut:
                    near.close()
                    continue
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=_pump, args=(*ends, self._flowing), daemon=True).start()


def _pump(source: socket.socket, target: socket.socket, flowing: threading.Event) -> None:
    with suppress(OSError):
        while data := source.recv(2**16):
            flowing.wait()
            target.sendall(data)
    _hang_up(target)


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()


@contextmanager
def tls_proxy(folder: Path, url: str) -> Iterator[str]:
    """Put nginx in front of a service, on loopback, set up as the manual says. Yields its https URL."""
    port = free_port()
    certificate = ["-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1", "-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run(["openssl", "req", "-x509", *certificate], cwd=folder, check=True, capture_output=True)
    [location] = re.findall(r"```nginx\n(.*?)```", OPERATIONS.read_text(), re.DOTALL)
    temporary = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {temporary}"
        f" server {{ listen 127.0.0.1:{port} ssl; ssl_certificate cert.pem; ssl_certificate_key key.pem;"
        f" {location.replace('http://127.0.0.1:8000', url)} }} }}"
    )

    def listens() -> bool:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True
        return False

    with subprocess.Popen([str(NGINX), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            until(listens)
            yield f"https://127.0.0.1:{port}"
        finally:
            nginx.kill()
