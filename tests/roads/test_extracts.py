import random

import osmium
import psutil
import pytest

from tests.roads.towns import Town, grid
from travis.core.errors import InputError
from travis.roads import extract
from travis.roads.edges import edges_of
from travis.roads.network import Network
from travis.roads.scan import scan
from travis.roads.watch import Cancelled, Watch


def test_an_extract_is_read_with_progress_and_again_only_when_it_changes(tmp_path):
    path = grid(3).write(tmp_path / "town.osm.pbf").rename(tmp_path / "Köln 市")
    shares = []
    network = Network.read(path, Watch(lambda share, doing: shares.append(share)))
    assert (network.name, len(network.streets.ranks)) == ("Köln 市", 12)
    assert shares == sorted(shares) and shares[0] < shares[-1] <= 1
    assert Network.read(path) is network
    grid(2).write(tmp_path / "town.osm").replace(path)
    assert len(Network.read(path).streets.ranks) == 4


def test_cancelling_ends_the_child(tmp_path):
    before = psutil.Process().children()
    watch = Watch(lambda share, doing: watch.stop.set())
    with pytest.raises(Cancelled):
        Network.read(grid(3).write(tmp_path / "town.osm.pbf"), watch)
    assert set(psutil.Process().children()) <= set(before)


def test_a_file_that_is_cut_short_is_named(tmp_path):
    path = grid(6).write(tmp_path / "town.osm.pbf")
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match=r"town\.osm\.pbf: the file is damaged or cut short"):
        Network.read(path)


def test_damage_anywhere_is_an_error_or_harmless(tmp_path):
    whole = grid(4).write(tmp_path / "town.osm.pbf").read_bytes()
    sound = scan(osmium.io.FileBuffer(whole, "pbf"))
    draw = random.Random(0)
    refused = 0
    for _ in range(30):
        damaged = bytearray(whole)
        damaged[draw.randrange(len(whole))] ^= 1 << draw.randrange(8)
        try:
            assert scan(osmium.io.FileBuffer(bytes(damaged), "pbf")) == sound
        except InputError:
            refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<html>404 Not Found</html>", "not an OpenStreetMap extract"),
        (b"BZh91AY", "is packed"),
        (None, "cannot be opened: no such file"),
    ],
)
def test_what_is_no_extract(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "town.osm.pbf").write_bytes(content)
    with pytest.raises(InputError, match=rf"town\.osm\.pbf: .*{cause}"):
        Network.read(tmp_path / "town.osm.pbf")


def test_an_extract_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "country.osm.pbf").open("wb") as file:
        file.truncate(extract.MOST_BYTES + 1)
    with pytest.raises(InputError, match=r"301 MB, and the limit is 300 MB.*--osrm"):
        Network.read(tmp_path / "country.osm.pbf")


def test_an_extract_without_roads_or_without_their_nodes(tmp_path):
    town = Town()
    town.way((0, 0), (100, 0), highway="footway")
    with pytest.raises(InputError, match="no roads that a car may use"):
        town.network(tmp_path)
    town.way((0, 0), (0, 100))
    town.clipped.add((0, 0))
    with pytest.raises(InputError, match="roads have no positions"):
        town.network(tmp_path)


NODES = ['<node id="1" lat="0" lon="0"/>', '<node id="{}" lat="0" lon="0.01"/>']
WAY = '<way id="{0}"><nd ref="1"/><nd ref="{0}"/><tag k="highway" v="primary"/></way>'


def xml(elements, second):
    return f'<osm version="0.6">{"".join(each.format(second) for each in elements)}</osm>'.encode()


@pytest.mark.parametrize(
    ("elements", "second"),
    [([*NODES, WAY], -2), ([WAY, *NODES[::-1]], 2), ([*NODES, WAY, *NODES, WAY], 2)],
    ids=["an editor's new node", "ways first, as from Overpass", "two files joined"],
)
def test_ids_and_their_order_do_not_matter(elements, second):
    edges = edges_of(scan(osmium.io.FileBuffer(xml(elements, second), "osm")))
    assert edges.metres == pytest.approx([1112], abs=0.1)


def test_the_child_reads_an_unsorted_file_twice(tmp_path):
    (tmp_path / "town.osm").write_bytes(xml([WAY, *NODES], -2))
    assert Network.read(tmp_path / "town.osm").edges.metres == pytest.approx([1112], abs=0.1)


def test_a_file_with_too_many_roads_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("travis.roads.scan.MOST_POINTS", 17)
    with pytest.raises(InputError, match=r"^its roads have more than 17 points.*--osrm"):
        grid(3).scanned(tmp_path)
