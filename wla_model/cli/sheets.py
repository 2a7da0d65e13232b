"""A table of figures as the terminal shows it."""

from wla_model.analysis.sheet import Sheet
from wla_model.cli.output import shown, table


def sheet_text(sheet: Sheet, names: int = 1) -> str:
    """Its first few columns are `names`."""
    rows = [[cell if isinstance(cell, str) else shown(cell, digits=4) for cell in row] for row in sheet.rows]
    titles = [
        f"{label}\n{unit}" if unit or number < names else label.replace(" ", "\n", 1)
        for number, (label, unit) in enumerate(sheet.headings)
    ]
    return table(titles, rows, names)
