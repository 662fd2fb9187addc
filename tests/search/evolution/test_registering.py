"""Optimisers and block kinds of the user's own, by call and by entry point."""

import importlib
import math
import sys

import pytest

import optarch
from optarch.kinds import registry as kinds
from optarch.search.evolution import registry as optimisers
from tests.search.evolution.cases import tiny

PLUGIN = """
from __future__ import annotations

import optarch


def sampler(run, *, batch: int = 10):
    while True:
        run.evaluate(run.sample(batch))


sampler.fronts = True


class WearSpec(optarch.FixedSpec):
    life: float


class Wear(optarch.FixedBlock[WearSpec]):
    spec_type = WearSpec

    def value(self, measure):
        return (measure.time / self.spec.life) ** 2
"""
ENTRY_POINTS = """
[optarch.optimisers]
sampler = invented_plugin:sampler
hybrid = invented_plugin:sampler
[optarch.blocks]
wear = invented_plugin:Wear
"""
WORN = {
    "mission_time": 100,
    "blocks": {
        "bearing": {"kind": "wear", "life": 1000, "cost": 7},
        "pumps": {"parts": [{"name": "pump", "reliability": 0.9, "cost": 1}]},
    },
    "objectives": ["max reliability"],
    "constraints": ["cost <= 9"],
}


@pytest.fixture
def registries(monkeypatch):
    """Whatever a test registers or installs is gone after it."""
    monkeypatch.setattr(optimisers, "_methods", dict(optimisers._methods))
    monkeypatch.setattr(kinds, "_kinds", dict(kinds._kinds))
    optimisers._installed.cache_clear()
    yield
    optimisers._installed.cache_clear()


@pytest.fixture
def plugin(tmp_path, monkeypatch, registries):
    (tmp_path / "invented_plugin.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("invented_plugin")
    del sys.modules["invented_plugin"]


def install(folder, entry_points):
    (info := folder / "invented_plugin-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: invented-plugin\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(entry_points)
    importlib.invalidate_caches()


@pytest.fixture(params=["call", "entry point"])
def offered(request, plugin, tmp_path):
    if request.param == "call":
        optarch.register_optimiser("sampler", plugin.sampler, fronts=True)
        optarch.register_block("wear", plugin.Wear)
    else:
        install(tmp_path, ENTRY_POINTS)


@pytest.mark.usefixtures("offered")
def test_an_optimiser_gets_a_run_and_checked_settings():
    result = optarch.front(tiny(), "sampler", settings={"batch": 1})
    assert (result.method, result.status) == ("sampler", "optimal")
    assert result.history[0]["evaluations"] == 1
    with pytest.raises(optarch.InputError, match="batch"):
        optarch.solve(tiny(), "sampler", settings={"batch": "many"})
    with pytest.raises(optarch.InputError, match=r"Use one of: .*sampler"):
        optarch.front(tiny(), "pga")


@pytest.mark.usefixtures("offered")
@pytest.mark.parametrize(("method", "settings"), [("exact", None), ("hybrid", {"reach": 4})])
def test_a_block_kind_is_searched(method, settings):
    metrics = optarch.solve(WORN, method, settings=settings).designs[0].metrics
    assert (metrics["cost"], metrics["reliability"]) == pytest.approx((9, 0.99 * math.exp(-0.01)))


@pytest.mark.usefixtures("registries")
def test_an_optimiser_finds_no_fronts_unless_it_says_so():
    optarch.register_optimiser("idle", lambda run: None)
    assert optarch.solve(tiny(), "idle").status == "unknown"
    with pytest.raises(optarch.InputError, match="idle finds one best design"):
        optarch.front(tiny(), "idle")


@pytest.mark.parametrize("name", ["auto", "exact", "hybrid"])
def test_a_name_that_is_taken_is_refused(plugin, name):
    with pytest.raises(ValueError, match="already registered"):
        optarch.register_optimiser(name, plugin.sampler)


def test_a_function_that_is_defined_again_replaces_itself(plugin):
    optarch.register_optimiser("sampler", plugin.sampler)
    optarch.register_optimiser("sampler", importlib.reload(plugin).sampler, fronts=True)
    assert optarch.front(tiny(), "sampler").status == "optimal"


@pytest.mark.usefixtures("plugin")
def test_a_broken_entry_point_is_named_only_to_those_who_ask_for_it(tmp_path):
    install(tmp_path, "[optarch.optimisers]\nbroken = invented_plugin:missing\n")
    with pytest.raises(optarch.InputError, match="'broken' of another package cannot be loaded"):
        optarch.solve(tiny(), "broken")
    with pytest.raises(optarch.InputError, match="pga finds one best design"):
        optarch.front(tiny(), "pga")


def test_a_kind_replaces_only_itself(plugin):
    optarch.register_block("wear", plugin.Wear)
    optarch.register_block("wear", importlib.reload(plugin).Wear)
    assert kinds.block_class("wear") is plugin.Wear
    with pytest.raises(ValueError, match="already registered"):
        optarch.register_block("pool", plugin.Wear)
    with pytest.raises(TypeError, match="subclass of Block"):
        optarch.register_block("spec", plugin.WearSpec)


@pytest.mark.usefixtures("plugin")
def test_a_broken_kind_is_told_in_words(tmp_path):
    install(tmp_path, "[optarch.blocks]\nwear = invented_plugin:missing\n")
    with pytest.raises(optarch.InputError, match="'wear' cannot be loaded"):
        optarch.load(WORN)
