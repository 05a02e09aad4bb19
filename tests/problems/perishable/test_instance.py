"""An instance checks its customers by columns, and must agree with the check of a single site."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.site import site_fault

EDGES = st.sampled_from(
    [-LARGEST - 1, -LARGEST, -1, 0, Decimal("0.5"), 7, LARGEST, LARGEST + 1, INF]
)
CHANGES = st.dictionaries(st.sampled_from(Site._fields[:7]), EDGES, max_size=2)


@given(st.lists(CHANGES, min_size=1, max_size=3))
def test_an_instance_is_refused_exactly_when_one_of_its_customers_is(changes):
    sites = (Site(0, 0, 0, 0, 0), *(Site(1, 2, 5, 3, 4)._replace(**change) for change in changes))
    if any(map(site_fault, sites)):
        with pytest.raises(InputError):
            Instance(sites)
    else:
        assert Instance(sites).sites == sites
