import pytest

from creditlab._base.errors import InputError
from creditlab._replication.figures import read_figures
from creditlab._replication.paper import Paper


def test_a_file_without_figures_is_named(tmp_path):
    (path := tmp_path / "paper.csv").write_text("table,row,column,published\n")
    with pytest.raises(InputError, match="headings but no figures"):
        read_figures(path, Paper(id="p", citation="P", tables={}))
