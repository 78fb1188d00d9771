"""Telling Snakemake which of our jobs are out of date, and guarding what they will replace."""

import os
import sys
import time
from pathlib import Path
from typing import Any

from creditlab._base.errors import InputError
from creditlab._base.ledger import RESULTS, Ledger
from creditlab._pipeline import earlier_release, warm_start
from creditlab._pipeline.leftovers import leftovers, remove_drafts
from creditlab._pipeline.lifetime import LOCK, hold_folder
from creditlab._pipeline.project import Project
from creditlab._pipeline.provenance import record as provenance
from creditlab._pipeline.records import Record

# An input that never exists, which makes Snakemake pass over a rule of ours.
NOT_OURS = "results/.work/not ours"
_FOLDERS = ("", "figures", "logs", "tables", "work")
_PARTIAL_RUNS = {"--touch", "-t", "--until", "-U", "--omit-from", "-O"}


class Tracker:
    def __init__(self, project: Project, workflow: Any) -> None:
        self._project, self._workflow, self._ledger = project, workflow, Ledger()
        self._guarded: set[Path] = set()
        self._started: float | None = None
        self._is_listing_inputs = False

    @property
    def makes_everything(self) -> bool:
        if _PARTIAL_RUNS & {argument.partition("=")[0] for argument in sys.argv}:
            return False
        return any(record.parent.name == "provenance" for record in self._guarded)

    def track(self, name: str, rule: Any, wildcards: Any) -> None:
        """Called for each job as Snakemake builds its graph, and again after a checkpoint."""
        if self._is_listing_inputs or not self._workflow.is_main_process:
            return
        settings = self._project.settings(wildcards.get("study"))
        path = Path(rule.output.record.format(**wildcards))
        outputs = [Path(file.format(**wildcards)) for file in (*rule.output, *rule.log)]
        records, inputs = [Record.read(path)], self._inputs(rule, wildcards)
        if NOT_OURS in inputs:
            return
        if records[0] and not all(
            Path(file).parts[:2] == path.parts[:2] or path.parts[1] == ".work"
            for file in records[0].outputs
        ):
            records = [None]  # it came with another study's folder
        if self._changes_files and path not in self._guarded:
            self._begin()
            self._guarded.add(path)
            made = records[0].outputs if records[0] else {}
            self._guard(dict.fromkeys(outputs) | {Path(file): made[file] for file in made})

        if name == "table" and (every := Record.read(path.parents[1] / "tables/record.json")):
            records.append(every.narrowed(inputs, outputs[0].as_posix()))
        if not any(record and self._holds(name, record, settings, inputs) for record in records):
            # As --forcerun would, but without making the job a target.
            self._workflow.dag.forcefiles.add(path.as_posix())

    def _holds(
        self, name: str, record: Record, settings: dict[str, Any], inputs: list[str]
    ) -> bool:
        if not record.read_just(inputs) or any(record.changes(settings)):
            return False
        made = provenance.files_named(provenance.load(RESULTS)) if name == "provenance" else None
        return made is None or not any(leftovers(self._ledger, self._project.studies, made))

    def _inputs(self, rule: Any, wildcards: Any) -> list[str]:
        self._is_listing_inputs = True  # the call to `track` is one of them
        try:
            groups = (i(wildcards) if callable(i) else [i.format(**wildcards)] for i in rule.input)
            return [str(name) for group in groups for name in group]
        finally:
            self._is_listing_inputs = False

    @property
    def _changes_files(self) -> bool:
        if any(argument.startswith("--delete-all") for argument in sys.argv):
            return not {"-n", "--dry-run", "--dryrun"} & set(sys.argv)
        return self._workflow.executor_plugin is not None and not self._workflow.dryrun

    def _begin(self) -> None:
        if self._started is not None:
            return
        hold_folder()
        if self._workflow.local_exec and self._workflow.scheduling_settings:  # none, to delete
            _hasten_local_jobs(self._workflow)
        LOCK.touch()
        self._started = LOCK.stat().st_mtime  # by the file system's clock, which may not be ours
        for study in [None, *self._project.studies]:
            for folder in (RESULTS / study / name for name in _FOLDERS) if study else ():
                if folder.is_file():
                    raise InputError(f"{folder} is a file, where a folder must go. Rename it.")
            earlier_release.adopt(self._ledger, study)
        remove_drafts(RESULTS)

    def _guard(self, outputs: dict[Path, str | None]) -> None:
        """Now, since Snakemake removes the files that a rule names before its job can act."""
        for path, recorded in outputs.items():
            if not path.is_relative_to(RESULTS):
                continue
            if recorded and not self._ledger.knows(path):
                self._ledger.enter(path, recorded)
            self._ledger.keep_changes(path)
            if path.is_file() and self.is_dated_ahead(path):
                os.utime(path)

    def is_dated_ahead(self, path: Path) -> bool:
        """Snakemake fails any job whose input is dated after its output."""
        return path.stat().st_mtime > (self._started or time.time())


def _hasten_local_jobs(workflow: Any) -> None:
    if not workflow.deployment_settings.deployment_method:
        warm_start.offer()
    # The default limit spares a cluster's scheduler. Here it only ends each run a second late.
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None
