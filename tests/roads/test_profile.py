import pytest

from travis.roads import profile


def tags_of(text):
    return dict(pair.split("=") for pair in text.split(", "))


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ("highway=residential", (25, 25)),
        ("highway=primary, maxspeed=50", (40, 40)),
        ("highway=primary, maxspeed=30 mph", (38.62, 38.62)),
        ("highway=primary, maxspeed=DE:rural", (80, 80)),
        ("highway=primary, maxspeed=XX:urban", (40, 40)),
        ("highway=primary, maxspeed=signals", (65, 65)),
        ("highway=primary, maxspeed=0", (65, 65)),
        ("highway=primary, maxspeed=70, maxspeed:backward=50", (56, 40)),
        ("highway=primary, maxspeed=100, surface=cobblestone", (30, 30)),
        ("highway=residential, oneway=yes", (25, 0)),
        ("highway=residential, oneway=-1", (0, 25)),
        ("highway=residential, oneway=yes, oneway:motorcar=no", (25, 25)),
        ("highway=residential, junction=roundabout", (25, 0)),
        ("highway=motorway", (90, 0)),
        ("highway=motorway, oneway=no", (90, 90)),
        ("highway=residential, access=no, motorcar=yes", (25, 25)),
        ("highway=residential, motor_vehicle=agricultural;delivery", (25, 25)),
        ("highway=residential, motor_vehicle:forward=no", (0, 25)),
        ("highway=track, motor_vehicle=yes", (10, 10)),
        ("highway=residential, maxheight=7'6\"", (25, 25)),
        ("route=ferry", (5, 5)),
    ],
)
def test_speeds_along_and_against_a_way(tags, speeds):
    assert profile.road_of(tags_of(tags)).speeds == pytest.approx(speeds, abs=0.01)
    assert tags_of(tags).keys() <= profile.WAY_KEYS
    assert not set(tags_of(tags).items()).isdisjoint(profile.ROAD_TAGS)


@pytest.mark.parametrize(
    "tags",
    [
        "highway=footway",
        "highway=track",
        "highway=steps, access=yes",
        "highway=construction",
        "highway=residential, access=no",
        "highway=residential, access=yes, motor_vehicle=no",
        "highway=service, access=private",
        "highway=residential, area=yes",
        "highway=residential, maxheight=1.8",
        "highway=residential, maxweight=1500 kg",
        "highway=residential, smoothness=impassable",
        "route=ferry, motorcar=no",
        "route=bus",
    ],
)
def test_ways_that_no_car_may_use(tags):
    assert profile.road_of(tags_of(tags)) is None


@pytest.mark.parametrize(
    ("tags", "blocks"),
    [
        ("barrier=bollard", True),
        ("barrier=bollard, motorcar=yes", False),
        ("barrier=bollard, bollard=rising", False),
        ("barrier=gate", False),
        ("barrier=gate, access=no", True),
        ("barrier=kerb, kerb=lowered", False),
        ("barrier=height_restrictor, maxheight=1.9", True),
    ],
)
def test_barriers(tags, blocks):
    assert profile.is_barrier(tags_of(tags)) == blocks


@pytest.mark.parametrize(
    ("text", "seconds"), [("20", 1200), ("1:05", 3900), ("PT1H5M", 3900), ("soon", 0)]
)
def test_a_ferry_s_timetable(text, seconds):
    assert profile.road_of({"route": "ferry", "duration": text}).seconds == seconds
