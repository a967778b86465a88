"""The reference page is current. `test_manual.py` runs its examples."""

from tests.reference import PAGE, docstring, public_objects, render


def test_every_public_function_and_class_has_a_docstring():
    lacking = [f"{m.__name__}.{name}" for m, name, each in public_objects() if not docstring(each)]
    assert lacking == []


def test_the_page_is_made_from_the_docstrings():
    is_current = PAGE.read_text(encoding="utf-8") == render()
    assert is_current, "run: python -m tests.reference"
