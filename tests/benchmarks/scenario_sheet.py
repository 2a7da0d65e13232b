"""Times the scenario editor with 20 and with 2,000 scenarios: `python -m tests.benchmarks.scenario_sheet`."""

import os
import random
import time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtWidgets import QApplication, QWidget

from tests.gui.forms.hands import activate, click, paste, press, type_cell
from wla_gui.document import Document
from wla_gui.inputs.scenario_editor import ScenarioEditor
from wla_model.files.examples import load_example


def timings(count):
    """The processor time, in ms, of each step on a sheet of 13 columns."""
    document, window, numbers = Document(load_example("five-reach")), QWidget(), random.Random(1)
    editor = ScenarioEditor(document, window)
    editor.show()
    activate(editor)
    press("Ctrl+A", "Ctrl+Del")
    rows = ([f"S{n}", *(f"{numbers.uniform(1, 9):.4f}" for _ in range(12))] for n in range(count))
    text = "\n".join(map("\t".join, rows))
    steps = {
        "paste": lambda: paste(text),
        "scale": lambda: click(editor.pane.scale_button),
        "type in a cell": lambda: type_cell(editor.pane.sheet, 3, 2, "7"),
        "undo": lambda: press("Ctrl+Z"),
        "copy all": lambda: press("Ctrl+A", "Ctrl+Shift+C"),
        "open the builder": lambda: click(editor.combine_button),
    }
    found = {}
    for name, step in steps.items():
        start = time.process_time()
        step()
        found[name] = 1000 * (time.process_time() - start)
    assert len(document.project.scenarios) == count
    editor.builder.close()
    editor.close()
    return found


if __name__ == "__main__":
    application = QApplication([])
    few, many = timings(20), timings(2000)
    for name, taken in many.items():
        print(f"{name:18}{few[name]:7.0f} ms{taken:7.0f} ms{taken / few[name]:7.1f} times")
