"""A wheel that pip builds from a git URL, with no network, installed in an environment of its own."""

import re
import subprocess
import sys

import pytest

from outside import GENOME, git_url, run, snippets

PIP = "-m", "pip", "--isolated", "--disable-pip-version-check", "--no-cache-dir"


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pip")
    url = f"git+{git_url(folder / 'repository')}#subdirectory=tools/python"
    run(sys.executable, *PIP, "wheel", "--no-index", "--no-build-isolation", "--no-deps", url, cwd=folder,
        CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None -DSPARSIX_FEW_UNITS=ON")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    run(python, *PIP, "install", "--no-index", "--force-reinstall", "--no-deps", *folder.glob("*.whl"))
    assert run(python, "-I", "-c", "import sparsix; print(sparsix.__file__)").startswith(str(folder))
    return python


def test_the_session_in_the_manual(python, tmp_path):
    (tmp_path / "genome.fa").write_text(GENOME)
    (tmp_path / "session.txt").write_text("\n".join(snippets("python.md", "pycon")))
    assert " 0 failed" in run(python, "-I", "-m", "doctest", "-v", "session.txt", cwd=tmp_path)


def test_the_tools_come_with_it(python, tmp_path):
    (tmp_path / "a.txt").write_text("one needle")
    run(python.with_name("idxbuild"), "-q", "-o", "a.idx", "a.txt", cwd=tmp_path)
    assert run(python.with_name("idxquery"), "count", "a.idx", "needle", cwd=tmp_path).split()[-1] == "1"


def test_dask_is_optional(python):
    script = "import sparsix, sys; print('distributed' in sys.modules); import sparsix.dask"
    assert run(python, "-I", "-c", script) == "False\n"


def test_types_reach_the_user(python, tmp_path):
    (tmp_path / "user.py").write_text("import sparsix\n"
                                      "position: int = sparsix.Index('x').locate(b'a', limit=1)[0].position\n"
                                      "name: str = sparsix.Index('x').count('a')\n")
    checked = subprocess.run([python, "-m", "mypy", "user.py"], cwd=tmp_path, text=True, capture_output=True)
    assert re.findall(r"user.py:(\d+): error", checked.stdout) == ["3"], checked.stdout
