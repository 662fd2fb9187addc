import json
import re

import pytest
from markdown_it import MarkdownIt
from matplotlib.text import Text

import optarch
from optarch.comparison.comparing import compare
from optarch.comparison.generators import generate
from tests.comparison.studies import FRONT, SERIES, ladder, timeless_runs
from tests.conftest import run_command

ODD = r"=a|b <i>*c*</i> $\d_ & 5% [x](y) Ж"


def run(capsys, *arguments):
    return run_command(capsys, "compare", *arguments)


@pytest.fixture
def file(tmp_path):
    def written(problem):
        (tmp_path / "problem.json").write_text(json.dumps(problem))
        return tmp_path / "problem.json"

    return written


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    problems = [SERIES | {"name": ODD}, generate("network", 5), FRONT]
    methods = [{"method": "selfcga", "name": "_$x_$"}, {"method": "random", "name": ODD}, "exact"]
    return compare(problems, methods, runs=2, budget=900, out=folder, figures="svg"), folder


def test_the_folder_gets_every_table_and_figure(odd):
    figures = {path.stem for path in odd[1].glob("*.svg")}
    assert figures == {"convergence", "run-lengths", "boxes", "ranks", "operators"}
    assert {path.stem for path in odd[1].glob("*.csv")} == {"runs", "summary", "pairs"}
    assert [len(odd[0].to_frame(name)) for name in ("summary", "runs", "pairs")] == [9, 18, 3]


def test_names_stay_text_in_csv_markdown_and_latex(odd):
    assert timeless_runs(odd[1])[0]["problem"] == f"'{ODD}"
    page = MarkdownIt().enable("table").render((odd[1] / "table.md").read_text("utf-8"))
    escaped = r"=a|b &lt;i&gt;*c*&lt;/i&gt; $\d_ &amp; 5% [x](y) Ж"
    assert f"<h2>{escaped}</h2>" in page
    assert page.count(f"<td>{escaped}</td>") == page.count("<table>") == 4
    latex = (odd[1] / "table.tex").read_text("utf-8")
    assert r"\$\textbackslash{}d\_ \& 5\% [x](y) Ж" in latex
    assert not re.search(r"(?<!\\)[%$_<>|]", latex.partition("\n")[2])
    for columns, body in re.findall(r"tabular}{(\w+)}(.*?)\\end", latex, re.DOTALL):
        rows = [line for line in body.splitlines() if line.endswith(r"\\")]
        assert {len(re.findall(r"(?<!\\)&", row)) for row in rows} == {len(columns) - 1}


def test_plots_name_the_methods_as_they_are_written(odd):
    figure = odd[0].plot("convergence", [ODD])
    texts = [text for text in figure.findobj(Text) if text.get_text() == "_$x_$"]
    assert [text.get_parse_math() for text in texts] == [False]
    assert len(figure.axes[0].lines) == 2  # the exact engine has no curve


def test_the_run_length_curve_ends_at_the_hit_rate():
    comparison = compare(ladder(limit=4), ["random"], runs=16, budget=2)
    (line,) = comparison.plot("run-lengths").axes[0].lines
    assert 0 < line.get_ydata()[-1] == comparison.to_frame()["hit_rate"][0] < 1


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (("box",), "Did you mean 'boxes'"),
        (("boxes", ["trade off"]), "Did you mean 'trade-off'"),
        (("ranks", ["trade-off"]), "two problems"),
    ],
)
def test_a_plot_that_cannot_be_drawn_is_refused(odd, arguments, told):
    with pytest.raises(optarch.InputError, match=told):
        odd[0].plot(*arguments)


def test_json_is_the_only_output_and_has_the_promised_keys(capsys, file, tmp_path):
    flags = ["--method", "hybrid", "--method", "random", "--runs", 2, "--budget", 200, "--json"]
    status, out, _ = run(
        capsys, file(FRONT), *flags, "--out", tmp_path / "out", "--figures", "none"
    )
    document = json.loads(out)
    assert (status, document["format"], len(timeless_runs(tmp_path / "out"))) == (0, 1, 4)
    keys = {"problem", "method", "runs", "hit_rate", "median_gap"}
    assert set(document["results"][0]) > keys | {"median_hypervolume_ratio", "median_front_share"}
    status, out, _ = run(capsys, file(FRONT), *flags, "--objective", "max reliability")
    assert "median_front_share" not in json.loads(out)["results"][0]


def test_the_terminal_ranks_and_says_when_the_runs_are_too_few(capsys, file):
    problem = file(SERIES | {"name": "[red]a\x1b[2J"})
    flags = ["--method", "random", "--method", "exact", "--method", "pga"]
    flags += ["--runs", 3, "--budget", 50]
    status, out, _ = run(capsys, problem, *flags)
    assert (status, out.splitlines()[0]) == (0, r"[red]a\x1b[2J")
    assert re.findall(r"^ +(\d|ref) +(\w+)", out, re.MULTILINE) == [
        ("ref", "exact"),
        ("1", "random"),
        ("1", "pga"),
    ]
    assert "too few to tell the methods apart, however they fall: it takes 4 runs" in out


def test_exit_statuses(capsys, file, tmp_path):
    hopeless = [file(ladder(limit=0.5)), "--method", "random", "--runs", 1, "--budget", 1]
    assert run(capsys, *hopeless, "--out", tmp_path / "out")[0] == 1
    status, out, error = run(capsys, file(SERIES), "--jobs", 0)
    assert (status, out) == (2, "")
    assert error.startswith("error: the number of jobs cannot be 0")
