import pytest

from tests.support.tables import river, saved
from wla_model.files.importing import import_files
from wla_model.project.problems import InputError


@pytest.fixture
def read(tmp_path):
    """Imports a text, under a name that says nothing of its kind, by default into the sample river."""

    def import_text(text, into=None, encoding="utf-8", **answers):
        answers = {key.replace("_", "."): value for key, value in answers.items()}
        return import_files(saved(tmp_path, encoding, data=text), river() if into is None else into, answers)

    return import_text


@pytest.fixture
def refusal(read):
    def message(*arguments, **answers):
        with pytest.raises(InputError) as refused:
            read(*arguments, **answers)
        return str(refused.value)

    return message
