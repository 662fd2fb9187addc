"""`compare`: run whatever a study still lacks, and score it."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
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
    budget: int | None = None,
    *,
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
    """Run each method on each problem `runs` times (30), with `budget` evaluations (20,000).

    `problems` are problems, paths or dicts, or else one study file, whose keys the other arguments
    overrule. A method is a name, a function of your own, or a dict with `method`, `name` and
    `settings`; by default every optimiser that fits takes part. Seeds count up from `seed` (0).

    `task` is solve or front; by default front where there are several objectives. A run hits when
    its gap is `target` (0) or less. The exact engine has `proof_time` seconds (60) for each
    reference. The folder `out` gets each run as it ends, so that the same call resumes or extends
    the study, and then the tables and `figures` (png, svg, pdf or none). The runs are shared among
    `jobs` local processes, or among the workers of the dask `scheduler` at that address.
    """
    check_whole("number of jobs", jobs, 1)
    one_of(_FIGURE_FORMATS, "format of figures", figures)
    if scheduler is not None and jobs > 1:
        raise InputError("both jobs and a scheduler are given", "Give one of them.")
    asked = {"objectives": objectives, "constraints": constraints, "mission_time": mission_time}
    sizes = {"runs": runs, "budget": budget, "seed": seed, "proof_time": proof_time}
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
    for seed in study.seeds:
        for subject, entrant in study.pairs:
            run = journal.runs.get((subject.name, entrant.name, seed))
            if run is None or run.error:
                jobs.append(RunJob(subject, entrant, seed, study.budget, study.proof_time))
    return jobs
