import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from pypdf import PdfReader

from wla_model.files.imported import finished
from wla_model.files.report.document import Bullets, Document, Figure, Head, Paragraph, Section, Table
from wla_model.files.report.writers import pdf, web_page, workbook

NAMES = ["=1+1", "<b>&amp;", "$x_{$", "<script>alert(1)</script>", "Łódź"]


def document(*blocks, title="River", paper="a4"):
    sections = [
        Section("Summary", [Paragraph("First.")]),
        Section("Body", blocks),
        Section("Record", [Paragraph("Last.")]),
    ]
    return Document(title, "=Author", "Byline", "Imprint", paper, sections)


def with_names():
    def draw(sheet):
        sheet.add_subplot().barh(NAMES, range(len(NAMES)))

    table = Table(NAMES[1], [Head(NAMES[0]), Head("Flow", NAMES[1])], [(name, 1 / 3) for name in NAMES])
    blocks = (
        Paragraph(NAMES[3], "warning"),
        Bullets(NAMES[0], [*NAMES, "a\x00b"]),
        table,
        Figure(NAMES[3], draw, 1.5),
    )
    return document(*blocks, title=NAMES[3])


def long_table():
    rows = [(f"R{number}", number + 0.5) for number in range(120)]
    return Table("Reaches: a/b", [Head("Reach"), Head("Length", "km")], rows, bold=frozenset([100]))


def pages_of(made):
    return [page.extract_text() for page in PdfReader(io.BytesIO(finished(pdf.write(made)))).pages]


class Page(HTMLParser):
    def __init__(self, made):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(finished(web_page.write(made)).decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data)


def test_names_stay_text_in_a_pdf():
    text = "\n".join(pages_of(with_names()))
    assert all(text.count(name) >= 2 for name in NAMES)
    assert "Unicode" not in text


def test_a_pdf_says_which_signs_it_cannot_set():
    (first, *_) = pages_of(document(Paragraph("Text."), title="河 ب"))
    assert "⟦6CB3⟧ ⟦0628⟧" in first
    assert "Unicode number" in first


def test_a_pdf_has_true_contents_page_numbers_and_repeated_heads():
    pages = pages_of(document(replace(long_table(), most=120), long_table(), paper="letter"))
    assert len(pages) >= 3
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert ("Length" in page) == bool(re.search(r"R\d+", page))
    record = next(number for number, page in enumerate(pages, 1) if "Last." in page)
    assert re.search(rf"Record\s+{record}\b", pages[0])
    text = "".join(pages)
    assert ("These are 40 of 120 rows" in text, text.count("R100"), text.count("R101")) == (True, 2, 1)


def test_a_pdf_loses_no_column_of_a_wide_table_and_takes_any_length_of_text():
    heads = [Head("Name"), *(Head(f"Column{number}") for number in range(30))]
    table = Table("Wide", heads, [("河" * 200, *range(7000, 7030))])
    text = "".join(pages_of(document(table, Paragraph("word " * 2000, "warning"))))
    assert all(f"7,0{number:02}" in text for number in range(30))
    assert text.count("word") == 2000


def test_a_web_page_keeps_names_as_text_and_needs_nothing_else():
    page = Page(with_names())
    assert all(page.texts.count(name) >= 3 for name in NAMES)  # in the list, the table and the figure
    assert "svg" in page.tags
    assert not page.tags & {"script", "b", "link", "img", "iframe"}
    assert all(value.startswith("#") for key, value in page.attributes if key.endswith(("href", "src")))
    assert not any("//" in value for _, value in page.attributes)


def test_a_workbook_has_text_numbers_units_figures_and_whole_tables():
    made = document(
        *with_names().sections[1].blocks, long_table(), Table("Only here", [Head("A")], [(1.0,)], most=0)
    )
    book = load_workbook(io.BytesIO(finished(workbook.write(made))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*NAMES, f"Flow ({NAMES[1]})", 1 / 3, "Only here"} <= {cell.value for cell in cells}
    assert len(book["Body"]._images) == 1
    assert list(book["Reaches  a b"].values)[1:] == [("Reach", "Length (km)"), *long_table().rows]
    assert "Only here" not in Page(document(made.sections[1].blocks[-1])).texts


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(-1e15, 1e15).filter(lambda value: abs(value) > 1e-8), min_size=1, max_size=5))
def test_no_printed_number_loses_its_sign_and_the_largest_keeps_its_digits(values):
    texts = Table("", [Head("")], [(value,) for value in values]).texts()
    read = [float(text.replace(",", "").replace("−", "-")) for (text,) in texts]
    assert all(shown * value > 0 for shown, value in zip(read, values, strict=True))
    if 1e-3 <= (largest := max(map(abs, values))) < 1e12:
        assert max(map(abs, read)) == pytest.approx(largest, rel=5.1e-4)
