"""The report as one HTML file, which runs no script and asks for no other file."""

import re
from collections.abc import Iterator

import jinja2
from markupsafe import Markup

from wla_model.files.imported import Step
from wla_model.files.report import drawing
from wla_model.files.report.document import Document, Figure
from wla_model.files.report.lettering import CODE, CODES_NOTE, cleaned
from wla_model.locations import resource_path

# What only a file of its own needs, and the names of groups, which would be the same in every figure.
_NOT_INLINE = re.compile(
    r'\A.*?(?=<svg)|<metadata>.*?</metadata>|(?<=<g) id="[^"]*"| xmlns(:\w+)?="[^"]*"(?=[^<>]*viewBox|[^<>]*version)',
    re.DOTALL,
)


def write(document: Document) -> Iterator[Step[bytes]]:
    """Figures are SVG within the page."""
    sections, pictures = list(document.in_print()), {}
    figures = [block for section in sections for block in section.blocks if isinstance(block, Figure)]
    for number, figure in enumerate(figures):
        yield Step(number / len(figures), "Drawing the figures")
        pictures[figure.caption] = Markup(_NOT_INLINE.sub("", drawing.rendered(figure, "svg").decode()))
    pages = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    pages.filters["kind"] = lambda block: type(block).__name__
    template = pages.from_string(resource_path("templates", "report.html").read_text(encoding="utf-8"))
    note = CODES_NOTE * any(map(CODE.search, pictures.values()))
    page = template.render(
        document=document, sections=sections, pictures=pictures, note=note, colours=drawing
    )
    yield Step(1.0, result=cleaned(page).encode())
