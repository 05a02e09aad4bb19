"""The manual names every option of the thesis's heuristics and of the perishable generator."""

import pytest

from tests.support import ROOT
from travis.generator.catalogue import options_type
from travis.solvers.catalogue import entries

PACKAGES = ("perishable.svesp", "perishable.svdsp", "perishable.mvmtp")
PAGES = [("generator.md", options_type("perishable"))] + [
    ("solvers/thesis.md", entry.options_type())
    for entry in entries()
    if str(entry.method).startswith(PACKAGES)
]


@pytest.mark.parametrize(("page", "options"), PAGES)
def test_every_option_is_documented(page, options):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert [field.name for field in options.fields() if f"`{field.name}`" not in text] == []
