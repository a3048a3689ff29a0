"""Small files of each kind that people bring, with the results in expected.tsv."""

import csv

import pytest
from harness import DATA, run

INPUTS = DATA / "inputs"
TABLE = [line for line in (INPUTS / "expected.tsv").read_text().splitlines() if line[0] != "#"]
ROWS = list(csv.DictReader(TABLE, delimiter="\t"))


def test_every_file_has_a_row():
    too_long = {"padded-ids-cut-at-64k.csv"}  # see test_capture_misreads.py
    assert {path.name for path in INPUTS.glob("*/*")} - too_long == {row["file"] for row in ROWS}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['command']} {row['file']}")
def test_gives_the_expected_result(row):
    (path,) = INPUTS.glob(f"*/{row['file']}")
    tool, *flags = row["command"].split()
    if tool == "encode":
        result = run(tool, *flags, "-m", "fixed69", path)
        frames = run("decode", "-m", "fixed69", "--to", "compact", stdin=result.raw).lines
    else:
        result = run(tool, *flags, "--to", "compact", path)
        frames = result.lines
    assert frames == row["frames"].split()
    assert str(result.status) in row["status"].split(), result.err
    assert row["stderr"].lower() in result.err.replace(str(path), "").lower()
    assert "baud" not in result.err
