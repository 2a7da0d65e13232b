"""Whatever is pasted is refused whole, or gives a sound project in one undo step."""

from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from wla_gui.document import Document
from wla_gui.forms.clipboard import from_text, to_text
from wla_gui.panels.kinds import KINDS
from wla_gui.panels.table_model import ElementModel
from wla_model.files.examples import load_example
from wla_model.files.sheets import protect
from wla_model.project.checks import broken_references
from wla_model.project.model import Project
from wla_model.project.problems import InputError

RIVER = load_example("mill-creek")
CELLS = st.sampled_from(
    [
        *("", "", "", "0", "1", "2", "50", "-1", "1e999", "1e-320", "x", "yes", "rating", "churchill", "\0"),
        *("Fork", "Mouth", "Dairy", "Upper creek", "C1", "bod", "10: 1; 90: 2", "9: 1; 1: 2", "3 MGD"),
    ]
)


@settings(max_examples=300)
@given(st.sampled_from(list(KINDS)), st.booleans(), st.data())
def test_any_block(kind, headed, data):
    document = Document(RIVER)
    model = ElementModel(document, SimpleNamespace(shown=None), kind, document)
    model.all_columns = True
    model.refresh()
    titles = [column.title for column in model.columns]
    header = data.draw(st.lists(st.sampled_from(titles), min_size=1, max_size=4, unique=True))
    rows = data.draw(
        st.lists(st.lists(CELLS, min_size=len(header), max_size=len(header)), min_size=1, max_size=2)
    )
    top, left = data.draw(st.integers(0, model.rowCount())), titles.index(header[0])
    try:
        model.write("Paste", model.cells_of(model.block_of(to_text([header] * headed + rows)), top, left))
    except InputError:
        assert document.project is RIVER
    assert document.undo_stack.count() <= 1
    assert not list(broken_references(document.project))
    assert Project.model_validate(document.project.model_dump()) == document.project


@given(
    st.lists(st.lists(st.text("a1='\"\t\n -,é", min_size=1), min_size=2, max_size=3), min_size=1, max_size=3)
)
def test_copied_text_is_pasted_as_it_was(block):
    assert from_text(to_text([list(map(protect, row)) for row in block])) == block
