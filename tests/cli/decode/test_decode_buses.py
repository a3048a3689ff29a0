"""Logs that hold several buses."""

import json
import subprocess

import pytest
from harness import run

LINES = ["(0000000001.000000) can1 123#11", "(0000000001.010000) can0 123#22"] * 2
LOG = "\n".join(LINES) + "\n"


def test_without_the_flag_all_are_one_bus_and_the_warning_names_it():
    result = run("decode", stdin=LOG)
    assert result.lines == [line.replace("can1", "can0") for line in LINES]
    assert "more than one bus" in result.err and "--keep-bus" in result.err
    assert "--keep-bus" not in run("encode", "-m", "fixed13", stdin=LOG).err


@pytest.mark.parametrize("form", ["log", "asc", "csv", "json", "pcapng", "table"])
def test_kept_buses_are_read_back(form):
    written = run("decode", "--keep-bus", "--to", form, stdin=LOG)
    assert (written.status, written.err) == (0, "")
    assert run("decode", "--keep-bus", stdin=written.raw).lines == LINES


def test_channels_are_numbered_as_in_can_utils():
    asc = run("decode", "--keep-bus", "--to", "asc", stdin=LOG).raw
    theirs = subprocess.run(["asc2log"], input=asc, capture_output=True).stdout.decode()
    assert [line.split()[1] for line in theirs.splitlines()] == ["can1", "can0"] * 2


def test_json_has_the_name_in_the_log():
    table = 'id,data,bus\n0x123,11,"left ""A"""\n0x123,22,通道2\n0x123,33,\n'
    rows = map(json.loads, run("decode", "--to", "json", stdin=table).lines)
    assert [row["bus"] for row in rows][1:] == ["通道2", None]


def test_buses_that_count_from_zero_stay_apart():
    table = "id,data,bus\n0x123,11,0\n0x123,22,1\n"
    result = run("decode", "--keep-bus", stdin=table)
    assert [line.split()[1] for line in result.lines] == ["can0", "can1"]
    assert "bus 1 is written as can1" in result.err


def test_the_views_for_people_keep_them_apart():
    result = run("decode", "--to", "table", "--stats", stdin=LOG)
    assert [line.split()[0] for line in result.lines[2:]] == ["BUS", "can0", "can1", "can0"]
    rows = [line.split()[:4] for line in result.err.splitlines() if line.startswith("can")]
    assert [row for row in rows if row[1] == "123"] == [
        [bus, "123", "-", "2"] for bus in ("can0", "can1")
    ]
