"""Text from older programs, which write in the code page of Windows."""

from wla_model.files.text import decode
from wla_model.project.problems import InputError


def as_text(data: bytes) -> str:
    """Unicode, or else Western European text. Only names can be misread by that, and no number."""
    try:
        return decode(data, "")
    except InputError:
        return data.decode("cp1252", "replace")
