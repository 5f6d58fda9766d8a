import pytest

from tests.documents.undrawn import UndrawnWindow


@pytest.fixture
def window(home):
    return UndrawnWindow(home)
