"""What it takes to add a rule: a copy of the package gains three attributes, and nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

OF_A_SITE = """
    shelf_life: Number = attribute(
        "the shelf life",
        "How long this order keeps.",
        rule=Rule("shelf-life", "a shelf life per customer"),
        default=INF,
        headers="shelf_life keeps_for",
        unit=Unit.DURATION,
        infinite=True,
        at_plant=False,
    )
    phone: str = attribute("the phone number", rule=None, default="")
"""
OF_THE_INSTANCE = """
    chilled: bool = attribute("the cooling", rule=Rule("chilled", "cooled vans"), default=False)
"""


def declare(file, after, declaration):
    text = file.read_text(encoding="utf-8")
    assert text.count(after) == 1
    imports = '"""\n\nfrom travis.core.numbers import INF\n'
    text = text.replace(after, after + declaration).replace('"""\n', imports, 1)
    file.write_text(text, encoding="utf-8")


def test_a_declared_attribute_is_validated_saved_shown_and_refused(tmp_path):
    package = tmp_path / "travis"
    shutil.copytree(ROOT / "travis", package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    shutil.copy(Path(__file__).with_name("throwaway_claims.py"), tmp_path / "test_claims.py")
    perishable = package / "problems" / "perishable"
    declare(perishable / "site.py", "    name: str = name_attribute()", OF_A_SITE)
    declare(perishable / "instance.py", '    generated: str = ""', OF_THE_INSTANCE)

    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "test_claims.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "skipped" not in result.stdout
