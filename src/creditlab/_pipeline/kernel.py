"""Running a notebook with papermill, and rendering it as one page."""

import json
import logging
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from markupsafe import Markup
from nbconvert import TemplateExporter
from papermill.exceptions import PapermillExecutionError

from creditlab._base.assets import package_file
from creditlab._base.errors import InputError
from creditlab._base.ledger import Ledger
from creditlab._report.html import highlighted, markdown
from creditlab._report.names import FIGURE_NEWS, RUNNING_STUDY

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
# Imports make no garbage, and looking for it as often as usual costs a kernel a tenth of its time.
_LAUNCH = (
    "import gc; gc.set_threshold(100_000);"
    " from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
_MEDIA = "text/html text/markdown image/svg+xml text/latex image/png image/jpeg text/plain"


def executed(
    source: Path, parameters: dict[str, Any], ledger: Ledger, log: str
) -> tuple[Any, list[Path]]:
    """The notebook with its outputs, and the figures that it saved. `log` names the job's."""
    with tempfile.TemporaryDirectory() as scratch:
        (news := Path(scratch, "figures")).touch()
        os.environ.update({FIGURE_NEWS: str(news), RUNNING_STUDY: parameters["study"]})
        try:
            notebook = _execute(source, parameters, Path(scratch), log)
        finally:
            figures = list(map(json.loads, news.read_text(encoding="utf-8").splitlines()))
            for message in (message for figure in figures for message in figure["messages"]):
                ledger.tell(message)
    return notebook, [ledger.results / name for figure in figures for name in figure["files"]]


def as_html(notebook: Any, with_code: bool) -> Markup:
    exporter = TemplateExporter(
        raw_template=package_file("_report/templates/cells.html.j2").read_text(encoding="utf-8"),
        filters={"markdown": markdown, "highlighted": highlighted},
        template_name="base",
    )
    resources = {"display_data_priority": _MEDIA.split(), "with_code": with_code}
    return Markup(exporter.from_notebook_node(notebook, resources)[0])


def _execute(source: Path, parameters: dict[str, Any], scratch: Path, log: str) -> Any:
    try:
        notebook = jupytext.read(source)
    except ValueError as error:
        raise InputError(f"{source} is not a notebook ({error}). Open and save it again.") from None
    notebook.metadata["kernelspec"] = _KERNEL
    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        return papermill.execute_notebook(
            notebook,
            None,
            parameters,
            progress_bar=False,
            start_timeout=600,
            shutdown_kernel="immediate",
            kernel_manager_class=_own_kernel(scratch),
        )
    except PapermillExecutionError as error:
        print("\n".join(error.traceback))
        first_line = error.source.strip().partition("\n")[0]
        raise InputError(
            f"{source} failed in the cell that starts `{first_line[:60]}`, with {error.ename}:"
            f" {error.evalue}\nCorrect it and run again; "
            f"results/{parameters['study']}/logs/{log}.log has more."
        ) from None


def _own_kernel(sockets: Path) -> type[AsyncKernelManager]:
    """This Python, whatever kernels are installed, on sockets: TCP ports clash in parallel runs."""

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            if os.name != "nt":  # Windows has no such sockets
                options |= {"transport": "ipc", "ip": str(sockets / "kernel")}
            super().__init__(**options)

        @property
        def kernel_spec(self) -> KernelSpec:
            launcher = [sys.executable, "-P", "-c", _LAUNCH, "-f", "{connection_file}"]
            return KernelSpec(argv=launcher, language="python")

    return OwnKernel
