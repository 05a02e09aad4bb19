import importlib.util
import json
import os
import random
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import permutations
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from tests.roads.towns import day, grid, place
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats import catalogue
from travis.roads.edges import offsets
from travis.roads.osrm import Server
from travis.roads.timing import by_road
from travis.roads.watch import Cancelled, Watch

PLACES = [place(0, 100 * k) for k in range(3)]


@contextmanager
def serving(answer):
    """A made-up server on loopback. Yields its address and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            with suppress(ConnectionError):
                answer(self)

        def reply(self, content, status=200, **headers):
            body = content if isinstance(content, bytes) else json.dumps(content).encode()
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def table_for(request):
    """A trip takes a second for each metre that it ends north of the origin, and one more."""
    url = urlsplit(request.path)
    latitudes = [float(pair.split(",")[1]) for pair in url.path.rpartition("/")[2].split(";")]
    norths = [round((latitude - 48) * 111_195) for latitude in latitudes]
    query = parse_qs(url.query)
    starts, ends = (
        [norths[int(k)] for k in query[key][0].split(";")] for key in ("sources", "destinations")
    )
    durations = [[end + 1 for end in ends] for _ in starts]
    return {"code": "Ok", "durations": durations, "distances": [[k] * len(ends) for k in starts]}


def test_blocks_shrink_until_the_server_takes_them():
    def answer(request):
        table = table_for(request)
        too_big = np.size(table["durations"]) > 15**2
        request.reply({"code": "TooBig"} if too_big else table, 400 if too_big else 200)

    places = [place(0, 10 * k) for k in range(30)]
    with serving(answer) as (url, asked):
        server = Server(url)
        whole = server.trips(places, range(30))
        asked.clear()
        one = server.trips(places, [7])
    assert (whole.seconds == 10 * np.arange(30) + 1).all()
    assert (10 * np.arange(30) == whole.metres.T).all()
    assert (one.metres[:, 7] == whole.metres[:, 7]).all() and len(asked) == 6


def changed(**changes):
    return lambda request: request.reply(table_for(request) | changes)


def trickle(request):
    request.reply(b"", **{"Content-Length": 1000})
    for _ in range(1000):
        request.wfile.write(b" ")
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (changed(durations=[[0, 1, 2]]), "answered in part: 3 × 3 durations"),
        (changed(distances=None), "answered in part: 3 × 3 distances"),
        (changed(distances=[[None] * 3] * 3), "answered in part: some trips lack"),
        (changed(durations=[["soon"] * 3] * 3), "hold 'soon', which is no trip"),
        (changed(durations=[[float("nan")] * 3] * 3), "hold 'nan', which is no trip"),
        (changed(code="InvalidQuery", message="malformed"), "says 'InvalidQuery: malformed'"),
        (changed(code="TooBig"), "even the smallest table"),
        (lambda request: request.reply(b"<html>"), r"not OSRM's \(HTTP 200\)"),
        (lambda request: request.reply(b"", 503), r"busy or failing \(HTTP 503\)"),
        (lambda request: request.reply(b"{", **{"Content-Length": 90}), "broke off"),
        (lambda request: None, "broke off"),
    ],
)
def test_a_bad_answer_is_explained(answer, cause):
    with serving(answer) as (url, _), pytest.raises(InputError, match=f"{url}: .*{cause}"):
        Server(url).trips(PLACES, range(3))


def test_a_slow_server_runs_out_of_time_or_is_cancelled():
    with serving(trickle) as (url, _):
        with pytest.raises(InputError, match=r"too slow.* 0\.1 seconds"):
            Server(url, patience=0.1).trips(PLACES, range(3))
        watch = Watch()
        threading.Timer(0.05, watch.stop.set).start()
        with pytest.raises(Cancelled):
            Server(url).trips(PLACES, range(3), watch)


def test_a_server_that_is_down():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="refused the connection"):
            Server(f"http://127.0.0.1:{unheard.getsockname()[1]}").trips(PLACES, range(3))


def test_no_other_address_is_contacted_or_stored(monkeypatch):
    with serving(changed()) as (other, strayed):
        monkeypatch.setenv("http_proxy", other)
        monkeypatch.delenv("no_proxy", raising=False)
        with serving(lambda request: request.reply(b"", 302, Location=other)) as (url, _):  # noqa: SIM117
            with pytest.raises(InputError, match="does not follow"):
                Server(url).trips(PLACES, range(3))
        with serving(changed()) as (url, _):
            instance = by_road(day((0, 0), (0, 100)), Server(url)).instance
    assert not strayed and "127.0.0.1" not in catalogue.dumps(instance)


@pytest.mark.parametrize(
    "url", ["town.example", "file:///town", "http://", "http://a:b", "http://u@h"]
)
def test_what_is_no_address(url):
    with pytest.raises(InputError, match="a server's address"):
        Server(url)


@pytest.fixture
def package():
    """The folder of `osrm-bindings`, which may belong to another Python."""
    if folder := os.environ.get("TRAVIS_OSRM"):
        return Path(folder)
    spec = importlib.util.find_spec("osrm")
    if spec is None or not Path(spec.origin or "").with_name("bin").is_dir():
        pytest.skip("no osrm-routed: install osrm-bindings (Python 3.12+), or set TRAVIS_OSRM")
    return Path(spec.origin).parent


@contextmanager
def routed(package, extract):
    """The real server on loopback. Yields its address."""
    programs = package / "bin"
    prepared = extract.with_name("town.osrm")
    for command in (
        [programs / "osrm-extract", "-p", package / "share" / "profiles" / "car.lua", extract],
        [programs / "osrm-contract", prepared],
    ):
        subprocess.run([*command, "-t", "1"], check=True, capture_output=True)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    flags = ["--ip", "127.0.0.1", "--port", port, "--max-table-size", "20", "-t", "1"]
    with (extract.with_name("log")).open("w") as log:
        server = subprocess.Popen([programs / "osrm-routed", *flags, prepared], stdout=log)
    try:
        while "waiting for requests" not in extract.with_name("log").read_text():
            assert server.poll() is None
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def test_a_real_server_agrees_with_the_extract(package, tmp_path):
    town = grid(20, seed=2)
    town.way((0, 4500), (1000, 4500))  # an island, which OSRM passes over for the mainland
    network = town.network(tmp_path)
    draw = random.Random(0)
    stops = [(draw.uniform(0, 3800), draw.uniform(0, 3800)) for _ in range(30)]
    instance = day(*stops, (500, 4500), (20_000, 0))
    legs = [(place(*stops[0]), place(*stop)) for stop in stops[1:4]]
    with routed(package, tmp_path / "town.osm.pbf") as url:
        server = Server(url)
        theirs, notices = by_road(instance, server)
        paths = server.paths([*legs, (place(0, 0), place(20_000, 0))])
    ours = by_road(instance, network).instance
    arcs = [arc for arc in permutations(range(30), 2) if theirs.travel(*arc) > 2]
    differences = [abs(float(ours.travel(*arc) / theirs.travel(*arc)) - 1) for arc in arcs]
    assert np.median(differences) < 0.01 and np.percentile(differences, 90) < 0.03
    assert "(S30) lies far from any road" in notices[0] and "(S31) lies outside" in notices[1]
    assert paths.pop() is None
    for stop, path in enumerate(paths, 1):
        metres = np.hypot(*offsets(path[:-1], path[1:]).T).sum()
        assert metres == pytest.approx(1000 * float(theirs.geometry.kilometres(0, stop)), rel=0.01)


def test_trips_without_a_route_are_named():
    def answer(request):
        table = table_for(request)
        for key in ("durations", "distances"):
            table[key][3][0] = table[key][1][2] = None
        request.reply(table)

    with serving(answer) as (url, _):
        instance, notices = by_road(day(*((0, 100 * k) for k in range(4))), Server(url))
    assert (instance.travel(3, 0), instance.travel(1, 2)) == (INF, INF)
    assert "(S3) is cut off" in notices[0] and "1 trip between customers" in notices[1]
