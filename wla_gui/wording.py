"""The model's messages, which speak of file keys and SI, as the window shows them."""

from PySide6.QtCore import QLocale

from wla_gui.document import Document
from wla_model.project.wording import reworded

_WHERE = {
    **dict.fromkeys(("standards", "standards.do.min"), " under River > Settings and standards"),
    "limits.bod": " under More in its Inspector",
}


def worded(document: Document, message: str) -> str:
    """A message in the displayed units, and without the keys of the project file."""
    return reworded(message, document.system, QLocale().decimalPoint(), _WHERE)
