import re
import subprocess
import sys
import time

import kills
import psutil
import pytest
from support import SWAPS, command, environment, small_project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only on Linux do jobs fork")
BUSY = "open('started', 'w').close()\nwhile True: pass"


def test_a_pasted_command_writes_what_the_forked_job_wrote(project):
    curves = project / "results/swaps/work/cds/curves.parquet"
    forked = curves.read_bytes()
    curves.unlink()
    plan = command("creditlab", "run", "-np", curves.relative_to(project), cwd=project).stdout
    command("sh", "-c", re.search(r"\S+ -P -m creditlab.stage cds/curves.*", plan)[0], cwd=project)
    assert curves.read_bytes() == forked


def test_jobs_start_afresh_where_no_socket_can_be_made(tmp_path):
    small_project(tmp_path / "project", a=SWAPS)
    (scratch := tmp_path / ("long" * 30)).mkdir()
    table = "results/a/tables/curves.csv"
    command("creditlab", "run", table, cwd=tmp_path / "project", TMPDIR=str(scratch))
    assert "ok" in (tmp_path / "project" / table).read_text()
    assert not list(scratch.glob("creditlab-*"))


def test_a_fork_that_the_system_kills_fails_its_job_and_leaves_nothing(tmp_path):
    small_project(tmp_path, BUSY, a=SWAPS)
    arguments = ["creditlab", "run", "results/a/report.html"]
    run = subprocess.Popen(
        arguments, cwd=tmp_path, env=environment(), stderr=subprocess.PIPE, text=True
    )
    try:
        while not (tmp_path / "started").exists():
            assert run.poll() is None
            time.sleep(0.1)
        family = psutil.Process(run.pid).children(recursive=True)
        fork = next(p for p in family if "ipykernel" in " ".join(p.cmdline())).parent()
        assert "creditlab._pipeline.warm_parent" in fork.cmdline()
        fork.kill()
        assert not kills.survivors(tmp_path)
    finally:
        run.kill()
    assert "killed, perhaps for lack of memory" in run.communicate()[1]
    assert run.returncode == 1
    assert not (tmp_path / "results/a/report.html").exists()
