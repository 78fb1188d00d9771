import hashlib
import io
import sys

import pytest
import yaml
from support import SWAPS, small_project

from creditlab._ingest import fetch
from creditlab._pipeline.offer import offer_sources
from creditlab._pipeline.project import Project


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def offer(folder, write, monkeypatch, capfd):
    """What is said and what is fetched, given what the user's input is."""
    small_project(folder, a=SWAPS | {"quotes": "source:a/q.csv"})
    row = f"a/q.csv,Quotes,CC0,http://127.0.0.1/q,{hashlib.sha256().hexdigest()},2500000"
    write("data/sources.csv", f"file,what,licence,url,sha256,bytes\n{row}\n")

    def offer(typed):
        fetched = []
        with monkeypatch.context() as patch:
            patch.setattr(
                fetch, "fetch", lambda sources, _: fetched.extend(s.file for s in sources)
            )
            patch.setattr(sys, "stdin", typed)
            patch.setattr(sys, "stderr", Terminal())
            offer_sources()
        return capfd.readouterr().err, fetched

    return offer


def test_at_a_terminal_the_size_and_licences_are_shown_and_yes_fetches(offer):
    said, fetched = offer(Terminal("y\n"))
    assert "2.5 MB" in said
    assert "1 × CC0" in said
    assert fetched == ["a/q.csv"]


def test_the_default_is_no_and_it_is_asked_once(offer):
    said, fetched = offer(Terminal("\n"))
    assert "creditlab fetch" in said
    assert fetched == []
    assert offer(Terminal("y\n")) == ("", [])


def test_elsewhere_nothing_is_asked(offer):
    assert offer(io.StringIO("y\n")) == ("", [])


def test_the_remedy_fetches_what_another_config_file_needs(folder):
    for name in ("config.yaml", "other.yaml"):
        (folder / name).write_text(yaml.safe_dump({"studies": {name[0]: SWAPS}}))
    assert Project.load().fetch_command() == "creditlab fetch"
    assert Project.load([folder / "other.yaml"]).fetch_command() == "creditlab fetch --all"
