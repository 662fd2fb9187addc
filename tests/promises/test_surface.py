import pytest

from tests.promises import surface


@pytest.fixture(scope="module")
def today():
    return surface.today()


def test_nothing_that_was_released_is_gone_or_changed(today):
    assert sorted(surface.released() - today) == []


def test_nothing_becomes_public_by_accident(today):
    cure = "If these are meant to be promised, run: python -m tests.promises.surface"
    assert sorted(today - surface.released()) == [], cure
