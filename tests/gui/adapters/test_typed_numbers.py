"""The window's fields follow the rules of a file's cells."""

from decimal import Decimal

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from tests.gui.hands import click_cell, enter, press
from travis.gui.experiments import draft
from travis.gui.shell import commands


def type_into(window, column, text):
    click_cell(window, 5, column)
    press(window, "F2")
    enter(QApplication.focusWidget(), text)
    return getattr(window.document.state.instance.sites[5], column)


def test_a_number_with_two_readings_is_refused_in_a_cell_and_in_a_field(window):
    type_into(window, "demand", "1,250")
    assert "write 1250 or 1.25" in window.table.error.text()
    press(QApplication.focusWidget(), "Esc")
    enter(window.parameters.editors["Lifespan"], "2,700")
    assert "write 2700 or 2.7" in window.parameters.error.text()
    assert not window.document.modified


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("demand", "1,250.5", Decimal("1250.5")),
        ("closes", "3:30 pm", 930),
        ("service", "90 s", Decimal("1.5")),
    ],
)
def test_a_cell_takes_what_a_table_takes(window, column, text, value):
    assert type_into(window, column, text) == value


def test_a_space_between_thousands_does_not_add_a_vehicle(window):
    enter(window.parameters.editors["Capacity"], "1 250")
    assert "write 1250, or 1; 250" in window.parameters.error.text()
    assert not window.document.modified


def test_a_doubtful_paste_says_so(window):
    heard = []
    window.document.said.connect(heard.append)
    QGuiApplication.clipboard().setText("2\t0800\t1030\t4\t5\n")
    commands.paste(window.document)
    assert window.document.state.instance.sites[-1].opens == 800
    assert "Warning: Windows such as '0800'" in heard[-1]


def test_thousands_in_a_list_of_values_are_not_two_values():
    assert draft.values("50,100, 1,000") == [50, 100, "1,000"]
