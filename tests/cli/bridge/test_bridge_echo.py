"""An RS-485 line that returns what is written."""

import time
from pathlib import Path

import pytest
from adapters import Echoing
from harness import run
from relays import Device, assert_same, random_frames, until

FRAME = "AA C2 23 01 11 22 55"
SLAVE = """device = "can232"
conversion.mode = "modbus-slave"
slave.send = [{ register = 1, id = 0x123, length = 2 }]
"""
WRITE = bytes.fromhex("01 06 00 01 11 22 54 43")


def test_with_echo_the_bridge_gets_only_the_frames_of_others(start):
    with Echoing() as line:
        bridge = start("bridge -m usbcan --echo", line.port)
        frames = random_frames(500, seed=1)
        bridge.send(*frames)
        written = run("encode", "-m", "usbcan", "--to", "bin", *frames).raw
        until(lambda: line.heard == written)
        time.sleep(0.1)  # lets the last echo be written first
        line.send(written)
        assert_same(bridge.receive(500), frames)
        assert (bridge.counters("from"), bridge.wait()) == ({"frames": 500}, 0)


def test_a_frame_that_comes_before_the_echo_is_kept(start, keep):
    device = keep(Device())
    bridge = start("bridge -m usbcan --echo port")
    bridge.send("123#1122")
    device.expect(FRAME)
    device.write("AA C2 23 01 11 33 55" + FRAME + FRAME)
    assert bridge.receive(2) == ["123#1133", "123#1122"]
    assert bridge.counters("from") == {"frames": 2}


def test_without_echo_the_bridge_names_the_flag_once(start):
    with Echoing() as line:
        bridge = start("bridge -m fixed13", line.port)
        bridge.send(*["123#1122"] * 3)
        bridge.receive(3)
        bridge.stop()
    assert bridge.err.count("give --echo") == 1


def test_echo_on_a_line_that_has_none_is_mentioned(start, keep):
    keep(Device())
    bridge = start("bridge -m usbcan --echo port")
    bridge.send("123#")
    bridge.wait_for("leave out --echo")


@pytest.mark.parametrize("flag", ["--echo", ""])
def test_one_modbus_write_is_one_frame_and_a_repeat_is_another(start, flag):
    Path("slave.toml").write_text(SLAVE)
    with Echoing() as line:
        emulator = start(f"emulate -p slave.toml {flag}", line.port)
        for writes in 1, 2, 3:
            line.send(WRITE)
            until(lambda: len(line.heard) >= writes * len(WRITE))
            time.sleep(0.3)  # the time in which a loop would show
        assert emulator.counters("to") == {"frames": 3}
    assert emulator.err.count("give --echo") == (0 if flag else 1)


def test_on_a_clean_line_a_client_may_repeat_a_write_at_once(start, keep):
    Path("slave.toml").write_text(SLAVE)
    client = keep(Device())
    emulator = start("emulate -p slave.toml port")
    for pause in 0.3, 0, 0, 0:
        client.write(WRITE)
        client.expect(WRITE)
        time.sleep(pause)
    assert emulator.counters("to") == {"frames": 4} and "--echo" not in emulator.err


def test_the_emulated_hub_does_not_answer_its_own_replies(start):
    restart = bytes.fromhex("FF 05 07 07 16")
    with Echoing() as line:
        emulator = start("emulate -d modbus-hub", line.port)
        line.send(restart)
        emulator.wait_for("give --echo")
        emulator.stop()
    assert line.heard == restart
