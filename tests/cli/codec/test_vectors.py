"""The manuals' worked examples, and inputs that broke other tools."""

import pytest
from harness import DATA, run


def rows(name):
    lines = (DATA / "vectors" / name).read_text().splitlines()
    table = [line.split("\t") for line in lines if not line.startswith("#")][1:]
    assert table
    return [pytest.param(*row, id=row[0]) for row in table]


@pytest.mark.parametrize("source,options,holds,flow,serial,frames", rows("manual-examples.tsv"))
def test_manual_example(source, options, holds, flow, serial, frames):
    flags = [*options.split(), "--flow", flow]
    serial_frames = [part.strip() for part in serial.split("|")]
    decoded = run("decode", *flags, "--to", "compact", stdin="\n".join(serial_frames))
    assert (decoded.status, decoded.lines, decoded.err) == (0, frames.split(), "")
    if holds == "both":
        encoded = run("encode", *flags, *frames.split())
        assert (encoded.status, encoded.lines, encoded.err) == (0, serial_frames, "")


@pytest.mark.parametrize("fault,command,given,output,status", rows("known-faults.tsv"))
def test_known_fault(fault, command, given, output, status):
    tool, *flags = command.split()
    if tool == "decode":
        flags += ["--to", "compact"]
    result = run(tool, *flags, stdin=given + "\n")
    assert (result.status, result.out.split()) == (int(status), output.split())
    assert bool(result.err) == (status != "0")
