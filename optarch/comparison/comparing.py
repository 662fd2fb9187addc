"""`compare`: run whatever a study still lacks, and score it."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optarch.comparison.folder import Journal, open_folder
from optarch.comparison.jobs import ProofJob, RunJob
from optarch.comparison.planning import plan
from optarch.comparison.study import Study
from optarch.comparison.workers import Job, connect, run_here, run_in_processes, run_on_cluster
from optarch.inputs.errors import InputError, warn
from optarch.outputs.progress import progress_bar
from optarch.problem.loading import Source
from optarch.search.request import check_whole
from optarch.specs.fields import one_of

if TYPE_CHECKING:
    from optarch.comparison.result import Comparison

_FIGURE_FORMATS = ("png", "svg", "pdf", "none")


def compare(
    problems: Source | Iterable[Source],
    methods: Iterable[Any] | None = None,
    runs: int | None = None,
    budget: int | Iterable[int] | None = None,
    *,
    box: str | Iterable[str] | None = None,
    seed: int | None = None,
    task: str | None = None,
    target: float | str | None = None,
    objectives: Sequence[str] | None = None,
    constraints: Sequence[str] | None = None,
    mission_time: str | float | None = None,
    proof_time: float | None = None,
    out: str | os.PathLike[str] | None = None,
    figures: str = "png",
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> "Comparison":
    """Run each method on each problem under many seeds, and rank them against proved answers.

    Args:
        problems: Problems, paths or dicts; or one study file, whose keys the other arguments
            overrule.
        methods: Each is a name, a function of a `Run`, a pymoo algorithm, or a dict with `method`,
            `name` and `settings`. By default every optimiser that fits takes part.
        runs: How many seeds each method has on each problem (30).
        budget: The distinct designs that a run may evaluate (20,000), or a list of such budgets.
        box: "black", "grey" (the default) or a list of both: what the methods know of the blocks.
            Each box and budget has runs and ranks of its own.
        seed: The first seed (0).
        task: "solve" or "front"; by default front where there are several objectives.
        target: A run hits when its gap is this or less (0).
        objectives, constraints, mission_time: As for `load`, on every problem.
        proof_time: The seconds that the exact engine has for each reference (60).
        out: A folder that gets each run as it ends, so that the same call resumes or extends the
            study, and then the tables and figures.
        figures: Their format: png, svg, pdf or none.
        jobs: How many local processes share the runs.
        scheduler: The address of a dask scheduler, whose workers share them instead.
        progress: Whether to show a progress bar.

    Returns:
        The scores, tests and ranks.

    Example:
        >>> import optarch
        >>> problem = optarch.generate("series", 3)
        >>> study = optarch.compare(problem, ["hybrid", "random"], runs=2, budget=200)
        >>> [(row["rank"], row["method"]) for row in study.to_dict()["results"]]
        [(1, 'hybrid'), (2, 'random')]
    """
    check_whole("number of jobs", jobs, 1)
    one_of(_FIGURE_FORMATS, "format of figures", figures)
    if scheduler is not None and jobs > 1:
        raise InputError("both jobs and a scheduler are given", "Give one of them.")
    asked = {"objectives": objectives, "constraints": constraints, "mission_time": mission_time}
    sizes = {"runs": runs, "budget": budget, "box": box, "seed": seed, "proof_time": proof_time}
    study = plan(problems, {"methods": methods, "task": task, "target": target, **asked, **sizes})
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connect(scheduler))
        journal = Journal() if out is None else stack.enter_context(open_folder(Path(out), study))
        report = stack.enter_context(progress_bar(progress))
        lacking = _lacking(study, journal)
        if client:
            records = run_on_cluster(lacking, client)
        else:
            records = run_in_processes(lacking, jobs) if jobs > 1 else run_here(lacking)
        with closing(records):
            report("Comparing", 0)
            for done, record in enumerate(records, 1):
                journal.add(record)
                report(f"Comparing: {done:,} of {len(lacking):,} jobs", done / len(lacking))
        report("Scoring", 1)
        from optarch.comparison.export import save_study
        from optarch.comparison.result import Comparison

        comparison = Comparison(study, journal)
        if out is not None:
            save_study(comparison, Path(out), figures)
    if failed := sum(bool(run.error) for run in journal.runs.values()):
        warn(f"{failed:,} of {len(journal.runs):,} runs failed: see the study's notes.")
    return comparison


def _lacking(study: Study, journal: Journal) -> list[Job]:
    """Proofs first, then seed by seed, so that a study cut short is even. Failures are retried."""
    jobs: list[Job] = []
    for subject in study.subjects:
        proof = journal.proofs.get(subject.name)
        if not (proof and proof.proved) and study.proof_time > (proof.time_limit if proof else 0):
            jobs.append(ProofJob(subject, study.proof_time))
    for seed, conditions, (subject, entrant) in product(study.seeds, study.conditions, study.pairs):
        run = journal.runs.get((subject.name, conditions, entrant.name, seed))
        if run is None or run.error:
            jobs.append(RunJob(subject, entrant, seed, conditions, study.proof_time))
    return jobs
