import random

from PySide6.QtWidgets import QMessageBox

from tests.gui.monkey import Monkey


def test_random_use_raises_nothing(window, capfd):
    monkey = Monkey(window, random.Random(1), solvers={"branch-and-bound", "savings", "insertion"})
    done = {monkey.act() for _ in range(250)}
    assert len(done) == 10
    assert "Traceback" not in capfd.readouterr().err
    assert not window.findChildren(QMessageBox)
