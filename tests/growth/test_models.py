import json

import numpy as np
import pytest
from scipy.linalg import expm

from optarch.growth.fitting import fit
from optarch.growth.models import growth_model
from optarch.inputs.errors import InputError
from tests.conftest import run_command
from tests.growth.reference import MEANS, mean

COUNTS = [41, 29, 24, 17, 15, 10, 9, 6]


def test_jelinski_moranda_solves_its_chain():
    rates = 0.26 * np.arange(30, -1, -1)
    generator = np.diag(-rates) + np.diag(rates[:-1], 1)
    model = growth_model("jelinski-moranda", faults=30, rate="0.26 /month", unit="month")
    for time in (0, 0.5, 12):
        assert model.probabilities(time) == pytest.approx(expm(generator * time)[0], abs=1e-13)
    assert model.probabilities(model.time_to_clear("99%"))[-1] == pytest.approx(0.99)
    assert model.mean(["1 year"]) == pytest.approx(model.mean([12]))


@pytest.mark.parametrize("name", MEANS)
def test_a_fitted_model_gives_the_figures_of_its_fit(name):
    result = fit(COUNTS, column="count", models=name)
    (found,), model = result.fits, result.model(name)
    assert model.mean([0, 3]) == pytest.approx([0, float(mean(name, found.parameters)(3))])
    assert model.intensity(8) == pytest.approx(found.intensity)
    assert model.remaining_faults(8) == pytest.approx(found.remaining_faults or np.inf)
    assert model.time_to_clear() == pytest.approx(found.time_to_clear or np.inf)
    chances = model.probabilities(8)
    assert chances.sum() == pytest.approx(1)
    assert chances @ np.arange(len(chances)) == pytest.approx(sum(COUNTS), abs=0.5)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"faults": 3}, "needs rate"),
        ({"faults": 3, "rat": 1}, "Did you mean 'rate'"),
        ({"faults": 0, "rate": 1}, "faults: 0 is out of range"),
        ({"faults": 3, "rate": "2 h"}, "a time, not a rate"),
    ],
)
def test_bad_parameters(parameters, words):
    with pytest.raises(InputError, match=words):
        growth_model("goel-okumoto", **parameters)


def test_the_least_squares_plot_shows_what_was_fitted():
    result = fit(COUNTS, column="count", estimator="least-squares")
    (axes,) = result.plot().axes
    assert [bar.get_height() for bar in axes.patches] == COUNTS
    faults, rate = result.fits[0].parameters.values()
    fitted = axes.lines[0].get_ydata()[:8]
    assert fitted == pytest.approx(faults * rate * np.exp(-rate * np.arange(1, 9)))
    assert fitted.sum() == pytest.approx(sum(COUNTS), rel=0.01)


def test_the_command(capsys, tmp_path):
    words = ["growth", "jelinski-moranda", "--set", "faults=195.994", "--set", "rate=0.26"]
    words += ["--unit", "month", "--at", "4,1 year"]
    _, out, _ = run_command(capsys, *words, "--out", tmp_path / "found.csv")
    assert "after 37.993 months" in out
    assert len((tmp_path / "found.csv").read_text().splitlines()) == 1 + 2 * 197
    document = json.loads(run_command(capsys, *words, "--json")[1])
    assert [point["time"] for point in document["points"]] == [4, 12]
