"""The client against small servers on loopback, which misbehave as a service or a network may."""

import json
import os
import pickle
import signal
import socket
import ssl
import subprocess
import sys
import threading
import time
import traceback
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from multiprocessing import get_context

import pytest

import coalrank
from harness.servers import free_port

QUEUED = {"id": "one", "kind": "ranking", "status": "queued", "progress": 0, "result": None}
JSON, HTML = {"Content-Type": "application/json"}, {"Content-Type": "text/html"}


@contextmanager
def serving(reply, context=None, read=lambda stream, size: stream.read(size)):
    """`reply` is given the request's handler, and returns the JSON; or a status, headers and a body."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            self.body = read(self.rfile, int(self.headers["Content-Length"] or 0))
            given = reply(self)
            status, headers, body = given if isinstance(given, tuple) else (200, JSON, json.dumps(given).encode())
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"{'https' if context else 'http'}://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def test_each_process_has_connections_of_its_own():
    with serving(lambda request: {"port": request.client_address[1]}) as url:
        client, forking = coalrank.Client(url), get_context("fork")
        parents, ports = client.send("GET", "/")["port"], forking.SimpleQueue()
        child = forking.Process(target=lambda: ports.put(client.send("GET", "/")["port"]))
        child.start()
        child.join(60)
        assert ports.get() != parents == client.send("GET", "/")["port"]


@pytest.mark.parametrize("is_frozen", [True, False])
def test_a_wait_ends_at_its_timeout_though_the_service_is_silent(is_frozen, monkeypatch):
    """Without the deadline, these would be a thousand tries."""
    monkeypatch.setattr("coalrank.transport.MOST_FAILED_CONNECTIONS", 1000)
    with socket.create_server(("127.0.0.1", 0)) as frozen:
        port = frozen.getsockname()[1] if is_frozen else free_port()
        with pytest.raises(coalrank.Unreachable):
            coalrank.Job(coalrank.Client(f"http://127.0.0.1:{port}", retries=1000), QUEUED).wait(timeout=0.1)


def test_a_certificate_is_checked_and_the_message_says_why_it_failed(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate]
    subprocess.run([*making, *subject], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with serving(lambda request: {"ok": True}, context) as url:
        with pytest.raises(coalrank.Unreachable, match=r"not trusted: self.signed certificate"):
            coalrank.Client(url).send("GET", "/")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert coalrank.Client(url).send("GET", "/") == {"ok": True}


@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_the_proxy_variables_are_followed(case, monkeypatch):
    def echo(request):
        return {"path": request.path, "login": request.headers["Proxy-Authorization"]}

    with serving(echo) as proxy, serving(echo) as url:
        monkeypatch.setenv(case("http_proxy"), proxy.replace("//", "//a:b@"))
        assert coalrank.Client(url).send("GET", "/x") == {"path": f"{url}/x", "login": "Basic YTpi"}
        for exceptions in ("example.org, 127.0.0.1", "10.0.0.0/8,127.0.0.0/8", url.removeprefix("http://"), "a,*"):
            monkeypatch.setenv(case("no_proxy"), exceptions)
            assert coalrank.Client(url).send("GET", "/x") == {"path": "/x", "login": None}
        for exceptions in ("10.0.0.0/8", "127.0.0.1:1", "::1"):
            monkeypatch.setenv(case("no_proxy"), exceptions)
            assert coalrank.Client(url).send("GET", "/x")["path"] == f"{url}/x"


def test_ctrl_c_before_the_reply_still_cancels_the_job():
    seen = []

    def interrupting(request):
        seen.append((request.path, request.headers["Idempotency-Key"]))
        if len(seen) == 1:
            caller.send_signal(signal.SIGINT)
            caller.wait(60)
        return QUEUED

    program = "import signal, sys, coalrank; signal.signal(2, signal.default_int_handler)"
    with serving(interrupting) as url:
        command = [sys.executable, "-c", f"{program}; coalrank.Client(sys.argv[1]).simulate(players=6)", url]
        caller = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        assert caller.wait(60) != 0
    assert seen == [seen[0], seen[0], ("/v1/jobs/one/cancel", None)]


def test_an_upload_may_take_longer_than_a_connection_may(monkeypatch):
    """The server pauses 60 times, for 1.5 s in all. The body is far larger than the sockets' buffers."""
    monkeypatch.setattr("coalrank.transport.CONNECT_SECONDS", 1)

    def slowly(stream, size):
        return b"".join(time.sleep(0.025) or stream.read(size // 60) for _ in range(60))

    body = os.urandom(60 * 2**20)
    with serving(lambda request: {"is_whole": request.body == body}, read=slowly) as url:
        assert coalrank.Client(url, retries=0).send("POST", "/", body) == {"is_whole": True}


def test_a_body_is_sent_whole_at_each_try():
    bodies = []

    def busy_at_first(request):
        bodies.append(request.body)
        return (503, HTML, b"busy") if len(bodies) == 1 else {}

    with serving(busy_at_first) as url:
        coalrank.Client(url).send("POST", "/", b"the body")
    assert bodies == [b"the body", b"the body"]


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (
            (308, {"Location": "https://a:b@ranks.example/v1"}, b""),
            "308 Permanent Redirect. .* https://ranks.example/v1",
        ),
        ((407, HTML, b""), "407 Proxy Authentication Required. The proxy asks for a login"),
        ((413, HTML, b""), "413 .* client_max_body_size"),
        ((502, JSON, b'{"message": "no upstream"}'), "502 Bad Gateway. A proxy .* could not reach it"),
        ((200, HTML, b"<p>Welcome"), "200 OK. That is not how coalrank answers"),
        ((200, JSON, b'{"hello": 1}'), "200 OK. That is not how coalrank answers"),
        ((200, JSON, b"[]"), "200 OK. That is not how coalrank answers"),
        ((200, JSON, b'{"id": "one", "ki'), "200 OK. Its JSON is cut off"),
        ((404, {"Content-Type": "application/problem+json"}, b'{"title": "x"}'), "404 Not Found. That is not how"),
    ],
)
def test_a_reply_that_is_not_the_services_is_named_by_its_status_and_cause(reply, words):
    with serving(lambda request: reply) as url:
        client = coalrank.Client(url, retries=0)
        for call in (lambda: client.rank("2 > 1"), client.jobs, lambda: client.job("one")):
            with pytest.raises(coalrank.Unreachable, match=words):
                call()


@pytest.mark.parametrize("password", ["hunter2", "hunter2/#@"])
def test_no_error_shows_a_password(password, monkeypatch):
    def printed(url):
        with pytest.raises(coalrank.Unreachable) as raised:
            coalrank.Client(url, retries=0).jobs()
        return "".join(traceback.format_exception(raised.value))

    closed = f"127.0.0.1:{free_port()}"
    assert "hunter2" not in printed(f"http://ann:{password}@{closed}") + printed(f"http://ann:{password}@127.0.0.1:x")
    for scheme in ("http", "socks5"):
        monkeypatch.setenv("http_proxy", f"{scheme}://ann:{password}@{closed}")
        assert "hunter2" not in printed(f"http://ann:{password}@{closed}")


def test_a_client_that_has_been_used_can_be_pickled():
    with serving(lambda request: {"key": request.headers["Authorization"]}) as url:
        client = coalrank.Client(url.replace("//", "//a:b@"), key="crk_one")
        assert client.send("GET", "/") == {"key": "Bearer crk_one"}
        assert pickle.loads(pickle.dumps(client)).send("GET", "/") == {"key": "Bearer crk_one"}
