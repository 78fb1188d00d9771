"""What the rules call: the studies, their stages and files, and each job's settings."""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, ClassVar, NoReturn

from creditlab._base.assets import workflow_root
from creditlab._base.errors import InputError
from creditlab._base.ledger import RESULTS, Ledger
from creditlab._base.safe_files import write_whole
from creditlab._ingest.sources import MANIFEST, manifest
from creditlab._pipeline import memory
from creditlab._pipeline.closing import closing_lines
from creditlab._pipeline.inputs import paper_of
from creditlab._pipeline.lifetime import lead_jobs
from creditlab._pipeline.logs import QUIET, failures_since, log_times, tell
from creditlab._pipeline.project import Project
from creditlab._pipeline.tracking import NOT_OURS, Tracker
from creditlab._replication.paper import Paper
from creditlab._report.names import paper_table_name, reproduced_table_name
from creditlab._studies.config import stages_of

# A longer value goes in a file: systems limit the length of a command.
_LONGEST_SETTING = 2000
_LONG_SETTINGS = Path(".snakemake/creditlab")


@contextlib.contextmanager
def _plain_errors() -> Iterator[None]:
    """Snakemake would show a traceback."""
    try:
        yield
    except InputError as error:
        Pipeline.stop(str(error))


class Pipeline:
    """The project in the current folder, as its rules see it."""

    NOT_OURS = NOT_OURS
    _latest: ClassVar["Pipeline | None"] = None

    def __init__(self, workflow: Any) -> None:
        given = workflow.config_settings
        with _plain_errors():
            # Not Snakemake's `config`, whose YAML would turn 000001 into 1.
            self._project = Project.load(map(Path, given.configfiles or ()), given.config)
            if workflow.modifier.path_modifier.modify("results/x", "output") != "results/x":
                raise InputError("creditlab's rules write to results/. Remove the module's prefix.")
        self._project.is_made = self._is_made_by_another_rule
        self._workflow, self._tracker = workflow, Tracker(self._project, workflow)
        self._logs_before = log_times()
        self.studies, self.replications = list(self._project.studies), self._project.replications
        lead_jobs()
        Pipeline._latest = self

    def stages(self, study: str) -> list[str]:
        return stages_of(self._project.studies[study])

    def setting(self, study: str, key: str) -> Any:
        with _plain_errors():
            return self._project.settings(study).get(key)

    def keys(self, *keys: str) -> Callable[[Any], list[str]]:
        """For `params`: these settings as KEY=JSON. Other keys do not rerun the job."""

        def arguments(wildcards: Any) -> list[str]:
            with _plain_errors():
                settings = self._project.settings(wildcards.get("study"))
            return [f"{key}={_argument(settings[key])}" for key in keys]

        return arguments

    def ingest_keys(self, wildcards: Any) -> list[str]:
        keys = self._project.studies[wildcards.study].ingest_settings()
        return self.keys("kind", *keys, "data_files", "pinned")(wildcards)

    def files(self, key: str) -> Callable[[Any], list[Any]]:
        """For `input`: the user's files of one sort, such as `data_files`."""
        from snakemake.io import ancient

        def declared(name: str) -> list[Any]:
            if self._producers(Path(name)):
                return [_as_rules_name(Path(name))]
            # The job's record covers the files that Snakemake cannot be told of.
            if set(name) & set("{}") or self._tracker.is_dated_ahead(Path(name)):
                return []
            return [ancient(name)]  # its contents decide, not its time

        def paths(wildcards: Any) -> list[Any]:
            return [path for name in self.setting(wildcards.study, key) for path in declared(name)]

        return paths

    def memory(self, bytes_per_cell: int = 50) -> Callable[..., int]:
        """For `mem_mb`: it grows with the job's tables, and with each retry."""

        def megabytes(wildcards: Any, input: Any, attempt: int) -> int:
            firms = self.setting(wildcards.study, "shard_size") if wildcards.get("shard") else None
            return attempt * memory.to_work_on(input, bytes_per_cell, firms)

        return megabytes

    def ingest_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        streamed = self._project.streamed_files(wildcards.study)
        return attempt * memory.to_read(name for name in input if Path(name) not in streamed)

    def paper_tables(self, study: str) -> list[str]:
        """The names of a paper's tables in its own layout, and of those that its checks add."""
        if not (paper := self._paper(study)):
            return []
        layouts = paper_table_name, reproduced_table_name
        return [name(number) for name in layouts for number in paper.tables] + paper.extra_tables

    def worked_studies(self) -> list[str]:
        """Those whose paper has a worked notebook."""
        return [name for name in self.studies if (paper := self._paper(name)) and paper.notebook]

    def _paper(self, study: str) -> Paper | None:
        with _plain_errors():
            return paper_of(self._project.studies[study])

    @staticmethod
    def script(name: str) -> str:
        return str(workflow_root() / "workflow/scripts" / name)

    def sources_in_mirror_only(self) -> list[str]:
        with _plain_errors():
            is_used = MANIFEST.is_file() and "source:" in json.dumps(self._project.resolved())
            sources = manifest() if is_used else []
            return [s.file for s in sources if s.mirrored and not (s.path.exists() or s.made_from)]

    def is_made_by_user(self, path: str) -> bool:
        """Whether a rule besides the one of ours has this output."""
        return len(self._producers(Path(path))) > 1

    @staticmethod
    def is_saved_by_user(path: str) -> bool:
        written = Ledger().files(Path(path).parts[1], moved_too=False)
        return Path(path).exists() and Path(path) not in written

    def former_studies(self) -> list[str]:
        folders = (path.parent.name for path in RESULTS.glob("*/work"))
        return [name for name in folders if name not in self.studies]

    def refuse_folder(self, study: str, folder: str) -> NoReturn:
        whole = {"tables": "tables/tables.xlsx", "figures": "report.html"}[folder]
        self.stop(
            f"a rule cannot take the folder results/{study}/{folder} as its input. Name the files,"
            f" or results/{study}/{whole}, which stands for them all."
        )

    def refuse_former(self, path: str) -> list[str]:
        if not self.is_made_by_user(path) and not self.is_saved_by_user(path):
            self.stop(
                f"{path} is of a study that is not in the config, so it may be stale. Put the"
                " study back, or copy the file out of results/."
            )
        return [NOT_OURS]

    def refuse_detour(self, detour: str, path: str) -> list[str]:
        if Ledger().knows(Path(path)):
            self.stop(
                f"a rule names {detour}/{path}. Write {path}, or it will not be kept current."
            )
        return [NOT_OURS]

    def track(self, name: str, rule: Any, wildcards: Any) -> list[str]:
        """Rerun this job if its record no longer matches. It adds no input."""
        with _plain_errors():
            self._tracker.track(name, rule, wildcards)
        return []

    @staticmethod
    def stop(message: str) -> NoReturn:
        tell(f"Error: {message}")  # after a checkpoint, Snakemake would swallow an exit's message
        sys.exit(1)

    def tell_results(self) -> None:
        if self._tracker.makes_everything:
            tell("\n".join(closing_lines(self._project)))

    def tell_failures(self) -> None:
        for message in [] if os.environ.get(QUIET) else failures_since(self._logs_before):
            tell(message)

    def _producers(self, path: Path) -> list[Any]:
        return [rule for rule in self._workflow.rules if rule.is_producer(_as_rules_name(path))]

    def _is_made_by_another_rule(self, path: Path) -> bool:
        return not path.exists() and not set(str(path)) & set("*?[") and bool(self._producers(path))


def _as_rules_name(path: Path) -> str:
    """Snakemake matches paths as text, and rules name the project's files from its folder."""
    whole = Path(os.path.normpath(path.absolute()))
    return (whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else path).as_posix()


def _argument(value: object) -> str:
    if len(text := json.dumps(value, separators=(",", ":"))) <= _LONGEST_SETTING:
        return text
    path = _LONG_SETTINGS / f"{hashlib.sha256(text.encode()).hexdigest()[:20]}.json"
    if not path.is_file():
        write_whole(path, text)
    return f"@{path.as_posix()}"
