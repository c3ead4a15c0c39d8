"""Runs variants of one case, wherever they are computed, and remembers the finished ones."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, Self

from cases.casefile import limits
from cases.casefile.reading.inputs import validated
from cases.casefile.reading.keys import plain_copy
from cases.casefile.units.conversion import to_float
from cases.errors import AnalysisError, InputError, NotchwiseError
from cases.loader import LoadedCase, load_case
from notchwise.sweeps.cluster import Cluster
from notchwise.sweeps.jobs import Job, Packer
from notchwise.sweeps.journal import Journal
from notchwise.sweeps.processes import LocalRunner, default_jobs
from notchwise.sweeps.values import parse_values
from notchwise.sweeps.variants import Failure, Figures, Sweep, Variant

Progress = Callable[[int, int], None]
"""Gets the number of variants that are finished, and of those asked for so far."""


@dataclass
class Study:
    """Use it in a `with` block; its workers stay warm until the end."""

    source: str | Path | Mapping[str, Any]
    settings: Mapping[str, Any] = field(default_factory=dict)
    output: Path | None = None
    jobs: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (self.jobs < 1 or self.scheduler):
            raise InputError("give jobs as a number from 1, or give a scheduler, but not both")
        self._packer = Packer()
        self._first: LoadedCase | None = None
        self._runner: LocalRunner | Cluster | None = None
        self._results: dict[str, Figures | Failure] = {}
        self._finished = self._asked = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._runner:
            self._runner.close()

    def load(self, varied: Mapping[str, Any]) -> LoadedCase:
        if first := self._first:
            # A search goes on with the case it began with, even if its file is edited meanwhile.
            return replace(load_case(first.data, varied, folder=first.folder), origin=first.origin)
        fixed = {key: value for key, value in self.settings.items() if key not in varied}
        return load_case(self.source, {**fixed, **varied})

    def run(self, grid: Sequence[Mapping[str, Any]]) -> Sweep:
        """Every variant is read before any runs; if none is valid, that is an InputError."""
        tasks: list[Job | Failure] = []
        inputs: list[dict[str, Any]] = []
        units, title = {}, ""
        for varied in grid:
            try:
                loaded = self.load(varied)
                tasks.append(self._packer.pack(loaded))
            except InputError as error:
                tasks.append(Failure(str(error), bad_input=True))
                inputs.append({})
                continue
            found = {key: validated(loaded.case, key) for key in varied}
            inputs.append({key: value for key, (value, _) in found.items()})
            units = {key: unit for key, (_, unit) in found.items()}
            title = loaded.case.title or loaded.origin
        if isinstance(tasks[0], Failure) and not units:
            raise InputError(tasks[0].message)
        self._first = self._first or loaded
        resumed = self._compute(tasks)
        variants = []
        for varied, task, values in zip(grid, tasks, inputs, strict=True):
            result = self._results[task.input_hash] if isinstance(task, Job) else task
            variants.append(
                Variant(
                    settings=dict(varied),
                    inputs={k: _tabulated(varied[k], values.get(k), units[k]) for k in varied},
                    figures=result if isinstance(result, Figures) else None,
                    error=result.message if isinstance(result, Failure) else "",
                    resumed=isinstance(task, Job) and task.input_hash in resumed,
                )
            )
        return Sweep(title=title, units=units, variants=tuple(variants))

    def error(self, message: str) -> NotchwiseError:
        """The error for a study that its failed runs have stopped."""
        failures = [result for result in self._results.values() if isinstance(result, Failure)]
        bad_input = all(failure.bad_input for failure in failures)
        return InputError(message) if bad_input else AnalysisError(message)

    def _compute(self, tasks: Sequence[Job | Failure]) -> set[str]:
        """Fills in the results; returns the hashes of those that the journal had."""
        journal = Journal(self.output) if self.output else None
        jobs = {task.input_hash: task for task in tasks if isinstance(task, Job)}
        resumed = set()
        for key, job in jobs.items():
            if journal and key not in self._results and (figures := journal.recall(job)):
                self._results[key] = figures
                resumed.add(key)
        pending = [job for key, job in jobs.items() if key not in self._results]
        self._asked += len(tasks)
        self._advance(len(tasks) - len(pending))
        if pending:
            if self._runner is None:
                count = min(self.jobs or default_jobs(), len(pending))
                self._runner = Cluster(self.scheduler) if self.scheduler else LocalRunner(count)
            for job, result in self._runner.run(pending, self._packer.files):
                self._results[job.input_hash] = result
                if journal and isinstance(result, Figures):
                    journal.keep(job, result)
                self._advance(1)
        return resumed

    def _advance(self, count: int) -> None:
        self._finished += count
        if self.progress:
            self.progress(self._finished, self._asked)


def make_grid(vary: Mapping[str, str | Iterable[Any]]) -> list[dict[str, Any]]:
    """Every combination of the values; a string is read as on the command line."""
    axes = {}
    for key, values in vary.items():
        if isinstance(values, Iterable):
            axes[key] = (
                parse_values(values) if isinstance(values, str) else plain_copy(list(values))
            )
        if not axes.get(key):
            raise InputError(f'{key}: give the values to try, as a list or such as "2..20 mm:10"')
    if not axes:
        raise InputError("name at least one key to vary")
    if (count := math.prod(map(len, axes.values()))) > limits.VARIANTS:
        raise InputError(f"{count} variants are above the limit of {limits.VARIANTS}; take fewer")
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _tabulated(written: Any, valid: Any, unit: str) -> float | str:
    if isinstance(valid, float | int) and not isinstance(valid, bool):
        return valid
    if valid is None:
        with suppress(ValueError):
            return to_float(written, unit)
    return str(written).lower() if isinstance(written, bool) else str(written)
