"""cmake --install. The tests that need a build of their own are in tests/package."""

import os
import subprocess

from harness import BUILD, PATIENCE
from installed import check_files, check_use, files_under


def install(*options, **env):
    arguments = ["cmake", "--install", BUILD, *options]
    subprocess.run(arguments, env={**os.environ, **env}, check=True, timeout=PATIENCE)


def test_a_prefix_can_be_moved_and_used(tmp_path):
    install("--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "with a space")
    check_files(prefix)
    check_use(prefix, tmp_path)
    assert "The canfdcom authors" in (prefix / "share/doc/canfdcom/LICENSE").read_text()


def test_destdir_takes_everything(tmp_path):
    prefix = tmp_path / "prefix"
    install("--prefix", prefix, DESTDIR=str(tmp_path / "stage"))
    staged = tmp_path / "stage" / prefix.relative_to("/")
    check_files(staged)
    assert len(files_under(tmp_path)) == len(files_under(staged))
