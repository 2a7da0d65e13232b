"""A dialog that asks for one value, and stays open until that value works."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from wla_gui.editor.canvas import Canvas
from wla_gui.forms.widgets import Text
from wla_model.project.problems import InputError


class Prompt(QDialog):
    """`apply` takes the stored value, and gives the reason if it refuses."""

    def __init__(
        self,
        canvas: Canvas,
        title: str,
        label: str,
        quantity: str,
        value: float,
        apply: Callable[[float], InputError | None],
    ) -> None:
        super().__init__(canvas.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self._document, self._quantity, self._apply = canvas.document, quantity, apply
        self.entry = QLineEdit(self._document.number(value, quantity, 3))
        self.entry.selectAll()
        self.complaint = Text(colour="error")
        self.complaint.hide()
        choices = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._form = QFormLayout()
        self._form.addRow(self._document.heading(label, quantity), self.entry)
        layout = QVBoxLayout(self)
        layout.addLayout(self._form)
        layout.addWidget(self.complaint)
        layout.addWidget(self._buttons)
        self._last: QWidget = self.entry
        self.entry.setFocus()

    def add_row(self, label: str, widget: QWidget) -> None:
        """Ask for something more, below the value."""
        if label:
            self._form.addRow(label, widget)
        else:
            self._form.addRow(widget)
        self.setTabOrder(self._last, widget)
        self._last = widget

    def accept(self) -> None:
        try:
            refusal = self._apply(self._document.parse(self.entry.text(), self._quantity))
        except InputError as unreadable:
            refusal = unreadable
        if refusal is None:
            super().accept()
            return
        self.complaint.setText(str(refusal))
        self.complaint.show()
        self.entry.setFocus()
        self.entry.selectAll()
