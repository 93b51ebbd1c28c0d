"""tools/layers.py, on small trees that keep the rule or break it."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[2] / "tools" / "layers.py"
HEADERS = ["engine/bits/a.hpp", "engine/index/a.hpp", "engine/include/sparsix/index.hpp", "tools/cli/a.hpp",
           "tools/idxbuild/a.hpp", "format/a.hpp"]


def check(root, file, included):
    for name in [*HEADERS, file]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"#include <vector>\n#include {included}\n" if name == file else "")
    done = subprocess.run([sys.executable, CHECK, root], text=True, capture_output=True)
    return done.returncode, done.stderr


@pytest.mark.parametrize("file, included", [
    ("engine/search/exact/b.cpp", '"engine/bits/a.hpp"'), ("engine/index/b.cpp", "<sparsix/index.hpp>"),
    ("tools/idxquery/b.cpp", "<sparsix/index.hpp>"), ("tools/idxquery/b.cpp", '"cli/a.hpp"')])
def test_down_is_allowed(tmp_path, file, included):
    assert check(tmp_path, file, included) == (0, "")


@pytest.mark.parametrize("file, included, why", [
    ("engine/search/exact/b.cpp", '"engine/index/a.hpp"', "lies above"),
    ("engine/search/b.cpp", '"../index/a.hpp"', "lies above"),
    ("engine/shard/b.hpp", "<sparsix/index.hpp>", "lies above"),
    ("format/b.cpp", "<engine/bits/a.hpp>", "lies above"),
    ("engine/include/sparsix/build.hpp", '"format/a.hpp"', "only public headers"),
    ("tools/python/native/b.cpp", '"engine/bits/a.hpp"', "public headers"),
    ("tools/idxquery/b.cpp", '"idxbuild/a.hpp"', "belongs in tools/cli"),
    ("engine/attic/b.cpp", "<string>", "no floor"),
    ("engine/include/sparsix/new.hpp", "<string>", "no floor")])
def test_anything_else_fails(tmp_path, file, included, why):
    status, said = check(tmp_path, file, included)
    assert status == 1 and said.startswith(file) and why in said


def test_two_headers_may_not_define_one_type(tmp_path):
    def with_second(declaration):
        for folder, text in ("input", "class Window {};"), ("text", declaration):
            (tmp_path / "engine" / folder).mkdir(parents=True, exist_ok=True)
            (tmp_path / "engine" / folder / "w.hpp").write_text(f"namespace sparsix::detail {{\n{text}\n}}\n")
        return check(tmp_path, "engine/index/b.cpp", "<string>")

    assert with_second("class Window;") == with_second("struct Windows {};") == (0, "")
    status, said = with_second("struct Window : Base {};")
    assert status == 1 and "defines the type Window, and so does engine/input/w.hpp" in said
