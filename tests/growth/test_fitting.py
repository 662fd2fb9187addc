import json

import pytest

from experiments import growth_paper
from optarch.growth.fitting import fit
from optarch.inputs.errors import InputError
from tests.growth.reference import LOGS, counted, fitted

NTDS = LOGS / "ntds.csv"


def test_the_frame_and_the_document_agree():
    result = fit(NTDS, unit="d", target_intensity="1 /year", horizon="48 h")
    assert (result.horizon, result.target_intensity) == pytest.approx((2, 1 / 365))
    frame, document = result.to_frame(), json.loads(json.dumps(result.to_dict()))
    assert (document["failures"], document["end"], document["unit"]) == (26, 250, "d")
    for row, found in zip(frame.itertuples(), document["fits"], strict=True):
        assert (row.model, row.aic, row.intensity) == (
            found["model"],
            found["aic"],
            found["intensity"],
        )
        assert row.intensity_high == found["intensity_interval"]["high"]


def test_the_plot_holds_the_log_and_each_fit():
    result = fit(NTDS, models=["Goel Okumoto", "weibull", "weibull"])
    lines = {line.get_label().split()[0]: line for line in result.plot().axes[0].lines}
    assert lines["log"].get_ydata()[-1] == 26
    for found in result.fits:
        assert list(lines[found.model].get_ydata()) == found.forecast.mean


def test_the_plot_of_a_log_with_no_fit_shows_the_constant_rate():
    labels = [line.get_label() for line in fitted(counted([1, 4, 9, 16])).plot().axes[0].lines]
    assert any(label.startswith("constant rate") for label in labels)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"models": ["weibul"]}, "Did you mean 'weibull'"),
        ({"estimator": "least-square"}, "Did you mean 'least-squares'"),
        ({"estimator": "least-squares"}, "needs counts"),
        ({"estimator": "least-squares", "models": "weibull"}, "only jelinski-moranda"),
        ({"confidence": 1}, "confidence.*under 1"),
        ({"confidence": 95}, "confidence.*95%"),
        ({"horizon": 0}, "horizon.*over 0"),
        ({"target_intensity": "5 h"}, "target_intensity.*not a rate"),
        ({"end": float("nan")}, "end"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        fit(NTDS, **arguments)


def test_the_paper_example(tmp_path, capsys):
    growth_paper.main(tmp_path)
    printed = capsys.readouterr().out
    assert "37.993 months" in printed
    assert "N = 195.824, k = 0.2672, 36.970 months" in printed
