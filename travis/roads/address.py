"""Asking the one server that the user named. No proxy is used, and no redirection followed."""

import contextlib
import http.client
import json
import socket
import threading
import time
from typing import Any
from urllib.parse import urlsplit

from travis.core.errors import InputError
from travis.core.version import __version__
from travis.roads.watch import Watch

_MOST_BYTES = 50_000_000
_POLL_SECONDS = 0.05


class Address:
    """The root of a server, such as http://localhost:5000."""

    def __init__(self, url: str) -> None:
        self.url = url.strip().rstrip("/")
        try:
            parts = urlsplit(self.url)
            self._port = parts.port
        except ValueError:
            parts = urlsplit("")
        is_plain = self.url.isascii() and self.url.isprintable() and " " not in self.url
        if parts.scheme not in ("http", "https") or not parts.hostname or not is_plain:
            raise InputError(f"a server's address looks like http://localhost:5000, not '{url}'")
        if "@" in parts.netloc or parts.query or parts.fragment:
            raise InputError("a server's address takes no user name, password, ? or #")
        self._host = parts.hostname
        self._path = parts.path
        self._secure = parts.scheme == "https"

    def get(self, path: str, patience: float, watch: Watch) -> tuple[int, Any]:
        """The status, and the JSON of the answer or None. All of it must come within `patience`."""
        watch.check()
        kind = http.client.HTTPSConnection if self._secure else http.client.HTTPConnection
        connection = kind(self._host, self._port or kind.default_port, timeout=patience)
        exchange = _Exchange(connection, self._path + path)
        exchange.start()
        deadline = time.monotonic() + patience
        try:
            while exchange.is_alive() and time.monotonic() < deadline:
                watch.check()
                exchange.join(_POLL_SECONDS)
            outcome = exchange.outcome
        finally:
            exchange.abandon()
        if isinstance(outcome, Exception):
            raise InputError(_cause(outcome, patience))
        status, body = outcome
        if 300 <= status < 400:
            raise InputError(
                f"the server points to another address (HTTP {status}), which Travis does not"
                " follow; give that address itself"
            )
        try:
            return status, json.loads(body)
        except (ValueError, RecursionError):
            return status, None


class _Exchange(threading.Thread):
    """One request, on a thread that can be left behind: looking up a name has no time limit."""

    def __init__(self, connection: http.client.HTTPConnection, path: str) -> None:
        super().__init__(daemon=True)
        self.outcome: tuple[int, bytes] | Exception = TimeoutError()
        self._connection = connection
        self._path = path
        self._socket: socket.socket | None = None
        self._abandoned = False

    def run(self) -> None:
        try:
            with contextlib.closing(self._connection) as connection:
                connection.connect()
                self._socket = connection.sock
                if not self._abandoned:
                    self.outcome = self._ask()
        except (OSError, ValueError, http.client.HTTPException) as error:
            self.outcome = error

    def _ask(self) -> tuple[int, bytes]:
        self._connection.request("GET", self._path, headers={"User-Agent": f"Travis/{__version__}"})
        with self._connection.getresponse() as response:
            body = response.read(_MOST_BYTES + 1)
            if len(body) > _MOST_BYTES:
                raise InputError(f"the server's answer is larger than {_MOST_BYTES // 10**6} MB")
            if response.length:
                raise http.client.IncompleteRead(body)
            return response.status, body

    def abandon(self) -> None:
        self._abandoned = True
        if self._socket is not None:
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
            self.join(1)


def _cause(error: Exception, patience: float) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, TimeoutError):
        return f"the server is too slow: no full answer came within {patience:g} seconds"
    if isinstance(error, ConnectionRefusedError):
        return "the server refused the connection; is osrm-routed running there?"
    if isinstance(error, http.client.IncompleteRead | ConnectionError):
        return "the server broke off before its answer was complete"
    if isinstance(error, http.client.HTTPException):
        return "what answers there is no web server"
    return f"the server cannot be reached ({getattr(error, 'strerror', None) or error})"
