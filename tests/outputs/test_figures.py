import matplotlib
import pytest

from optarch.inputs.errors import InputError
from optarch.outputs.figures import (
    figure_bytes,
    new_figure,
    nines_axis,
    plain_log_axis,
    print_style,
    save_figure,
)


def draw():
    with print_style():
        figure, (axes,) = new_figure(size=(3, 2))
        axes.plot([1, 100], [1e-3, 1e-6])
        axes.set_title("$a_$ 泵")
        nines_axis(axes.yaxis)
    return figure


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".PDF", b"%PDF")]
)
def test_a_figure_is_the_same_each_time_and_leaves_no_trace(tmp_path, suffix, start):
    before = dict(matplotlib.rcParams.copy().find_all("^(?!backend)"))
    save_figure(draw(), path := tmp_path / f"front{suffix}")
    assert path.read_bytes().startswith(start)
    assert path.read_bytes() == figure_bytes(draw(), suffix)
    assert dict(matplotlib.rcParams.copy().find_all("^(?!backend)")) == before


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match="unknown"):
        save_figure(draw(), tmp_path / "front.gif")


@pytest.mark.parametrize(
    ("style", "data", "labels"),
    [
        (nines_axis, [0.1, 1e-3], ["0.999", "0.99", "0.9"]),
        (nines_axis, [1e-3, 1e-4], ["0.9999", "0.9998", "0.9995", "0.999"]),
        (nines_axis, [2e-4, 3e-4], ["0.9998", "0.99975", "0.9997"]),
        (nines_axis, [1e-9, 1e-11], ["1 − 1e-11", "1 − 1e-10", "1 − 1e-9"]),
        (nines_axis, [3e-36, 4e-36], ["1 − 3e-36", "1 − 3.5e-36", "1 − 4e-36"]),
        (plain_log_axis, [10, 1000], ["10", "100", "1,000"]),
        (plain_log_axis, [1e-6, 1e-4], ["1e-6", "1e-5", "0.0001"]),
    ],
)
def test_ticks_are_round_and_plain(style, data, labels):
    with print_style():
        _, (axes,) = new_figure()
        axes.plot(data)
        style(axes.yaxis)
        low, high = sorted(axes.get_ylim())
        shown = [t.get_text() for t in axes.get_yticklabels() if low <= t.get_position()[1] <= high]
    assert shown == labels
    assert axes.yaxis_inverted() == (style is nines_axis)
