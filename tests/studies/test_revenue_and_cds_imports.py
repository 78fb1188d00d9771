import subprocess
import sys

SCRIPTS = "cds.ingest cds.curves cds.pricing revenue.ingest revenue.volumes revenue.backtest"
SLOW = "scipy.special scipy.linalg scipy.optimize scipy.stats statsmodels holidays matplotlib"


def test_jobs_load_slow_libraries_only_when_they_use_them():
    modules = ", ".join(f"creditlab._studies.{script}" for script in SCRIPTS.split())
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not set(loaded) & set(SLOW.split())
