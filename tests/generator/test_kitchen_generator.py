"""Generated products, lines, shifts and release times, and rescaling them."""

import hashlib
from dataclasses import replace

import pytest

import travis
from travis.core.numbers import INF
from travis.experiments.campaign import expand
from travis.experiments.plan import read_plan
from travis.experiments.report import results_csv
from travis.experiments.scores import Scores
from travis.formats.catalogue import dumps, loads
from travis.generator.measures import measure
from travis.generator.record import recorded
from travis.generator.rescale import rescale

ALL = {"products": 3, "lines": 2, "changeover": 6, "shifts": 2, "loading": 5, "release": 0.5}


def test_a_seed_keeps_its_file():
    text = dumps(travis.generate(n=12, seed=3, **ALL))
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "9c3ba6ae1cbb430d"


def test_the_published_part_stays_as_it_is():
    plain, kitchen = travis.generate(n=20, seed=1), travis.generate(n=20, seed=1, **ALL)
    assert list(map(tuple, kitchen.sites)) == list(map(tuple, plain.sites))
    assert (kitchen.lifespan, kitchen.rate) == (plain.lifespan, plain.rate)
    assert {rule.name for rule in kitchen.rules} >= {
        "products",
        "lines",
        "changeover",
        "shifts",
        "loading",
        "release",
    }
    assert travis.generate(**recorded(kitchen.generated)) == kitchen


def test_each_option_draws_from_a_stream_of_its_own():
    kitchen = travis.generate(n=20, seed=1, **ALL)
    alone = travis.generate(n=20, seed=1, products=3)
    assert [site.product for site in alone.sites] == [site.product for site in kitchen.sites]
    assert travis.generate(n=20, seed=1, shifts=2, loading=5).vehicles == kitchen.vehicles
    more = travis.generate(n=20, seed=1, **ALL | {"release": 1})
    pairs = zip(kitchen.sites, more.sites, strict=True)
    assert all(ours.release in (0, theirs.release) for ours, theirs in pairs)


@pytest.mark.parametrize("seed", range(12))
def test_every_order_can_be_served_alone(seed):
    sizes = {"products": 1 + seed % 5, "lines": 1 + seed % 4, "shifts": 1 + seed % 3}
    kitchen = travis.generate(n=10, seed=seed, **ALL | sizes)
    lines = range(1, kitchen.line_count + 1)
    vehicles = range(1, len(kitchen.capacities) + 1)
    for i in kitchen.customers:
        plans = (travis.Plan(((v, (i,)),), (i,), lines=(k,)) for v in vehicles for k in lines)
        assert any(travis.check(kitchen, plan).feasible for plan in plans)


def test_an_experiment_on_generated_kitchens_minimises_their_cost(tmp_path):
    (tmp_path / "plan.toml").write_text(
        'solvers = ["auto"]\niterations = 20\n[generate]\nn = 4\nrwtw = 0.01\nobjective = "cost"\n'
        "products = 2\nlines = 2\nshifts = 2\n"
    )
    campaign = expand(read_plan(tmp_path / "plan.toml"))
    (job,) = campaign.jobs.values()
    assert loads(job.text).line_count == 2
    assert Scores(campaign, {}).signs == [1]
    header = results_csv(Scores(campaign, {})).splitlines()[0].split(",")
    assert (header.count("objective"), header.count("instance objective")) == (1, 1)


def test_rescaling_meets_its_targets_and_keeps_the_proportions():
    kitchen = travis.generate(n=30, seed=2, **ALL | {"products": 9})
    scaled = rescale(kitchen, dv=0.1, rwtw=0.3, rpl=0.3, rpt=0.12)
    assert measure(scaled) == pytest.approx((0.1, 0.3, 0.3, 0.12), rel=0.02)
    pairs = zip(scaled.products, kitchen.products, strict=True)
    factors = [new.lifespan / old.lifespan for new, old in pairs]
    assert max(factors) / min(factors) < 1.01
    assert (
        [line.rates for line in scaled.lines] == [line.rates for line in kitchen.lines] != [{}, {}]
    )
    assert scaled.vehicles == kitchen.vehicles
    assert [site.release for site in scaled.sites] == [site.release for site in kitchen.sites]


def test_rescaling_gives_a_limit_to_what_has_none():
    kitchen = travis.generate(n=30, seed=2, **ALL)
    endless = replace(
        rescale(kitchen, rpt=0), products=(travis.Product(INF), *kitchen.products[1:])
    )
    assert measure(endless)[2:] == (None, 0)
    assert measure(rescale(endless, rpl=0.3, rpt=0.1))[2:] == pytest.approx((0.3, 0.1), rel=0.02)
