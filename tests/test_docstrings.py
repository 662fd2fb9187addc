"""Every public name has an example, and every example in the source runs."""

import doctest
import inspect
import pkgutil
from importlib import import_module

import pytest

import optarch
import optarch.testing
from optarch.kinds import registry

MODULES = [
    module.name
    for module in pkgutil.walk_packages(optarch.__path__, "optarch.")
    if ">>> " in inspect.getsource(import_module(module.name.removesuffix(".__main__")))
]
PUBLIC = [(home, name) for home in (optarch, optarch.testing) for name in home.__all__]


@pytest.mark.parametrize(("home", "name"), PUBLIC, ids=[name for _, name in PUBLIC])
def test_a_public_name_has_an_example(home, name):
    assert ">>> " in getattr(home, name).__doc__


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_run(name, workspace, monkeypatch):
    monkeypatch.setattr(registry, "_kinds", dict(registry._kinds))
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert not doctest.testmod(import_module(name), optionflags=flags).failed
