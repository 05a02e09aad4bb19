"""The form for a new order."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.core.numbers import Number, plain
from travis.formats.tables.position_cells import coordinates
from travis.gui.adapters.notation import spoken_attributes
from travis.gui.forms import ErrorLabel, plain_label, resize_within_screen, scrolling
from travis.planner.terms import orders
from travis.planner.terms.loads import whole_name
from travis.planner.terms.orders import FieldError
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site
from travis.problems.speech import Speech, capitalised

_WIDTH = 460


class OrderForm(QDialog):
    """It closes only on a sound order, which is then `order`. No window ends `not_before`."""

    def __init__(
        self, parent: QWidget, instance: Instance, title: str, not_before: Number | None = None
    ) -> None:
        super().__init__(parent)
        self.instance = instance
        self.order: Site | None = None
        self._not_before = not_before
        self._attributes = spoken_attributes(Site, instance)
        self._regulars = {whole_name(site): site for site in instance.sites[1:] if site.name}
        self.setWindowTitle(title)
        typed = (name for name in orders.field_names(instance) if name != "product")
        self.fields = {name: QLineEdit() for name in typed}
        self.details = {header: QLineEdit() for header in orders.own_columns(instance)}
        self.product = QComboBox()
        self.distance = plain_label(wrap=False)
        self.error = ErrorLabel()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.button(standard.Ok).setText("Add the order")
        self._list_products()
        self._lay_out()
        self._connect()
        self._show_usual()

    def _list_products(self) -> None:
        instance = self.instance
        usual = orders.usual_values(instance)["product"]
        for number in range(1 if usual else 0, len(instance.products) + 1):
            name = Speech.of(instance).product(number) if number else "none"
            self.product.addItem(name, number)
        self.product.setCurrentIndex(self.product.findData(usual))

    def _lay_out(self) -> None:
        page = QWidget()
        rows = QFormLayout(page)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

        def add(label: str, editor: QWidget) -> None:
            editor.setAccessibleName(label)
            rows.addRow(plain_label(label, wrap=False), editor)

        for name in orders.field_names(self.instance):
            attribute = self._attributes.get(name)
            add(attribute.label if attribute else capitalised(name), self._editor(name))
            if name == orders.place_fields(self.instance)[1]:
                rows.addRow("", self.distance)
        for header, editor in self.details.items():
            add(header, editor)
        column = QVBoxLayout(self)
        column.addWidget(scrolling(page), 1)
        column.addWidget(self.error)
        column.addWidget(self.buttons)
        spare = 6 * self.fontMetrics().lineSpacing()  # for the buttons and an error
        resize_within_screen(self, _WIDTH, page.sizeHint().height() + spare)
        self.fields["name"].setFocus()

    def _connect(self) -> None:
        completer = QCompleter(sorted(self._regulars), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.fields["name"].setCompleter(completer)
        self.fields["name"].editingFinished.connect(self._recognise)
        completer.activated.connect(self._recognise)
        for name in orders.place_fields(self.instance):
            self.fields[name].textChanged.connect(self._show_distance)
        if latitude := self.fields.get("latitude"):
            latitude.setPlaceholderText("or paste both: 53.80, -1.55")
            latitude.editingFinished.connect(self._part_degrees)
        self.product.currentIndexChanged.connect(self._show_usual)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)

    def _editor(self, name: str) -> QWidget:
        return self.product if name == "product" else self.fields[name]

    def _texts(self) -> Mapping[str, str]:
        texts = {name: editor.text() for name, editor in self.fields.items()}
        return texts | coordinates(texts.get("latitude", ""), ("latitude", "longitude"))

    def _show_usual(self) -> None:
        for name, value in orders.usual_values(self.instance, self.product.currentData()).items():
            if name in self.fields:
                self.fields[name].setPlaceholderText(self._attributes[name].text(value))

    def _recognise(self) -> None:
        """A customer who has an order already brings its place, unless one was typed."""
        editors = [self.fields[name] for name in orders.place_fields(self.instance)]
        site = self._regulars.get(self.fields["name"].text())
        if site is None or any(editor.isModified() and editor.text() for editor in editors):
            return
        globe = self.instance.georeference
        point = (site.x, site.y)
        place = globe.degrees(point) if globe and "latitude" in self.fields else point
        for editor, value in zip(editors, place or (), strict=False):
            editor.setText(plain(value))

    def _part_degrees(self) -> None:
        texts = self._texts()
        if texts["latitude"] != self.fields["latitude"].text():
            for name in ("latitude", "longitude"):
                self.fields[name].setText(texts[name])
                self.fields[name].setModified(True)

    def _show_distance(self) -> None:
        """A lost minus sign shows here, before the order is added."""
        speech = Speech.of(self.instance)
        try:
            away = orders.kilometres_away(self.instance, self._texts())
        except InputError:
            away = None
        self.distance.setText(
            "" if away is None else f"{speech.kilometres(away)} from {speech.plant()}"
        )

    def _confirm(self) -> None:
        try:
            self.order = self._typed()
        except FieldError as error:
            self.error.say(str(error))
            self._editor(error.field).setFocus()
        except InputError as error:
            self.error.say(str(error))
        else:
            self.accept()

    def _typed(self) -> Site:
        instance = self.instance
        details = {header: editor.text() for header, editor in self.details.items()}
        order = orders.typed_order(instance, self._texts(), details, self.product.currentData())
        if self._not_before is not None and order.closes < self._not_before:
            closes, now = map(Speech.of(instance).moment, (order.closes, self._not_before))
            raise FieldError("closes", f"the window closes at {closes}, and it is {now} already")
        orders.with_order(instance, order)  # the instance may know more against it
        return order


def ask_order(
    parent: QWidget,
    instance: Instance,
    title: str = "Add an order",
    not_before: Number | None = None,
) -> Site | None:
    form = OrderForm(parent, instance, title, not_before)
    form.exec()
    form.deleteLater()
    return form.order
