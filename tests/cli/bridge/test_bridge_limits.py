"""Endless or senseless input takes bounded memory, and a failed write is exit 3."""

import os
import random
import resource
import subprocess
from pathlib import Path

import pytest
from relays import Device, Wire, numbered

MEMORY_LIMIT = 16 << 20
FRAME = "AA C2 23 01 11 22 55"


@pytest.mark.parametrize(
    "words, size",
    [
        ("bridge -m usbcan", MEMORY_LIMIT),
        ("bridge -m slcan", MEMORY_LIMIT),
        ("bridge -m transparent-id --gap 60000", MEMORY_LIMIT),
        ("emulate -m slcan", MEMORY_LIMIT),
        ("emulate -m transparent", MEMORY_LIMIT),
        # Searching is slow, so here only the three parts together exceed the limit.
        ("bridge", MEMORY_LIMIT // 3),
        ("emulate -m modbus-slave", MEMORY_LIMIT // 3),
    ],
)
def test_senseless_bytes_take_bounded_memory_although_no_reply_is_read(start, keep, words, size):
    tool = start(f"{words} listen://0", stdout=subprocess.DEVNULL)
    peer = keep(Wire.connect(tool.tcp_port))
    for part in random.Random(1).randbytes(size), bytes(size), b"\xaa" * size:
        peer.write(part)
    peer.close()
    tool.wait_for("the peer has gone")
    assert tool.peak_memory() < MEMORY_LIMIT
    assert len(tool.messages) < 100


def test_an_endless_line_on_stdin_takes_bounded_memory_and_costs_no_other(start, keep):
    device = keep(Device())
    bridge = start("bridge -m usbcan port")
    bridge.send("123#" + "AA" * MEMORY_LIMIT, "123#1122")
    device.expect(FRAME)
    assert bridge.peak_memory() < MEMORY_LIMIT
    assert (bridge.counters("to")["frames"], bridge.wait()) == (1, 1)


@pytest.mark.parametrize("tool", ["bridge", "emulate"])
@pytest.mark.parametrize("form", ["log", "pcapng"])
def test_a_stdout_that_fills_up_is_exit_3_with_true_counters(start, keep, tool, form):
    device = keep(Device())
    running = start(f"{tool} -m usbcan --to {form} port", stdout=keep(open("frames", "wb")))
    resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (1000, 1000))
    device.write(numbered(100)[1])
    assert running.wait() == 3 and "stdout: cannot write" in running.err
    counters = running.counters("from" if tool == "bridge" else "to")
    assert 0 < counters["frames"] < 100 and counters["unsent"] > 0
    assert form != "log" or counters["frames"] == Path("frames").read_text().count("\n")


def test_a_capture_that_fills_up_is_exit_3_and_leaves_no_link(start, keep):
    bridge = start("bridge -m usbcan --capture seen.txt pty:port")
    resource.prlimit(bridge.process.pid, resource.RLIMIT_FSIZE, (100, 100))
    keep(Wire.open("port")).write(FRAME * 10)
    assert bridge.wait() == 3 and "seen.txt: cannot write" in bridge.err
    assert os.listdir() == ["seen.txt"]


def test_a_capture_whose_reader_has_gone_is_exit_3(start, keep):
    device = keep(Device())
    os.mkfifo("seen")
    reader = Wire(os.open("seen", os.O_RDONLY | os.O_NONBLOCK))
    bridge = start("bridge -m usbcan --capture seen port")
    reader.close()
    device.write(FRAME)
    assert bridge.wait() == 3 and "seen: cannot write" in bridge.err
