"""Programs that we did not write, against the bridge and the emulator."""

import re
import subprocess
import sys
from pathlib import Path

import can
import pytest
from harness import PATIENCE, ROOT
from relays import Running, run_example

MESSAGES = {
    "123#1122": {"arbitration_id": 0x123, "is_extended_id": False, "data": b"\x11\x22"},
    "1ABCDEF0#AA55AA55AA55AA55": {"arbitration_id": 0x1ABCDEF0, "data": b"\xaa\x55" * 4},
    "000#": {"arbitration_id": 0, "is_extended_id": False},
    "00000456#R4": {"arbitration_id": 0x456, "is_remote_frame": True, "dlc": 4},
}

SLAVE = """
device = "can232"
[conversion]
mode = "modbus-slave"
[slave]
address = 5
send = [
    { register = 10, id = 0x10000001, extended = true, length = 8 },
    { register = 20, id = 0x321, length = 1 },
    { register = 30, id = 0x322, remote = true, length = 2 },
]
receive = [{ register = 100, id = 0x181 }]
"""


def exchange(bus, emulator):
    for frame, fields in MESSAGES.items():
        message = can.Message(**fields)
        bus.send(message)
        assert emulator.receive() == [frame]
        emulator.send(frame)
        assert bus.recv(PATIENCE).equals(message, timestamp_delta=None)


def mbpoll(address, register, *words):
    """Returns the registers that it read, and all that it printed."""
    options = f"-m rtu -b 115200 -P none -0 -1 -o 10 -a {address} -r {register}"
    done = subprocess.run(
        ["mbpoll", *options.split(), "./master", *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=PATIENCE,
    )
    assert (done.returncode != 0) == ("failed" in done.stdout), done.stdout
    return [int(n, 0) for n in re.findall(r"^\[\d+\]:\s+(\w+)", done.stdout, re.M)], done.stdout


def test_python_can_takes_the_emulator_for_a_seeed_analyzer(start):
    emulator = start("emulate -d usb-can-a pty:port")
    for visit, rate in enumerate((250_000, 125_000), 1):
        with can.Bus(
            interface="seeedstudio", channel="port", bitrate=rate, timeout=PATIENCE
        ) as bus:
            emulator.wait_for(f"baud, {rate // 1000}k")
            exchange(bus, emulator)
        emulator.wait_for("the peer has gone", times=visit)
    assert emulator.stop() == 0


def test_python_can_gets_its_own_frame_back_in_loopback(start):
    start("emulate -d usb-can-a pty:port")
    message = can.Message(**MESSAGES["123#1122"])
    with can.Bus(interface="seeedstudio", channel="port", operation_mode="loopback") as bus:
        bus.send(message)
        assert bus.recv(PATIENCE).equals(message, timestamp_delta=None)


@pytest.mark.parametrize("transport", ["pty", "tcp"])
@pytest.mark.parametrize("settings", ["-d usb-can-a", "-d can232 -m fixed13"])
def test_python_can_takes_the_bridge_for_an_slcan_adapter(start, settings, transport):
    emulator = start(f"emulate {settings} pty:port")
    on_pty = transport == "pty"
    bridge = start(f"bridge {settings} port slcan:{'pty:slcan' if on_pty else 'listen://0'}")
    channel = "slcan" if on_pty else f"socket://127.0.0.1:{bridge.tcp_port}"
    with can.Bus(interface="slcan", channel=channel, bitrate=250_000, sleep_after_open=0) as bus:
        assert bus.get_version(PATIENCE) == (1, 1)
        exchange(bus, emulator)
    assert ("250k" in emulator.err) == (settings == "-d usb-can-a")
    assert bridge.stop() == 0


def test_python_can_takes_the_emulator_for_an_slcan_adapter(start):
    emulator = start("emulate -m slcan pty:port")
    with can.Bus(interface="slcan", channel="port", bitrate=500_000, sleep_after_open=0) as bus:
        exchange(bus, emulator)


def test_mbpoll_reads_and_writes_frames_as_registers(start):
    Path("slave.toml").write_text(SLAVE)
    emulator = start("emulate -p slave.toml pty:master")
    assert mbpoll(5, 100, "-c", 4)[0] == [0, 0, 0, 0]
    emulator.send("181#0102030405060708", "00000181#112233", "182#FF", "end")
    emulator.wait_for("stdin:4")
    for table in 3, 4:
        assert mbpoll(5, 100, "-c", 3, "-t", table)[0] == [0x1122, 0x3300, 0]

    mbpoll(5, 10, 0x1122, 0x3344)
    mbpoll(5, 20, 0x5566)
    mbpoll(5, 30, 0)
    assert emulator.receive(3) == ["10000001#1122334400000000", "321#55", "322#R2"]

    assert "Illegal function" in mbpoll(5, 100, "-t", 0)[1]
    assert "Illegal data address" in mbpoll(5, 101)[1]
    assert "Illegal data address" in mbpoll(5, 100, 1)[1]
    assert "Illegal data value" in mbpoll(5, 100, "-c", 5)[1]


@pytest.mark.parametrize(
    "settings, most",
    [
        ("-m modbus", 123),
        ("-m modbus --extended", 123),
        ("-m modbus --fd", 123),
        ("-m modbus-hub", 123),
        ("-d modbus-hub", 10),
    ],
)
def test_mbpoll_reaches_a_pymodbus_server_through_two_emulators(start, keep, settings, most):
    near = start(f"emulate {settings} pty:master", reading=False)
    far = start(
        f"emulate {settings} pty:server", stdin=near.process.stdout, stdout=near.process.stdin
    )
    server = keep(Running([sys.executable, ROOT / "tests/cli/support/modbus_server.py", "server"]))
    server.wait_for("ready")

    for count in sorted({1, 2, 3, 4, 5, 10, min(31, most), most}):
        assert mbpoll(17, 7, "-c", count)[0] == list(range(7, 7 + count))
    for count in 1, 2, most:
        values = [0x100 * n for n in range(count)]  # each ends in a zero, as padding would
        mbpoll(17, 0, *values)
        assert mbpoll(17, 0, "-c", count)[0] == values
    assert "Illegal data address" in mbpoll(17, 500)[1]
    assert far.counters("from") == near.counters("to")
    assert (near.wait(), far.wait()) == (0, 0)


@pytest.mark.parametrize(
    "name, lines",
    [
        ("emulate-and-bridge", ["the bridge received 181#0BB8", "the CAN bus got 201#01"]),
        ("bridge-to-python-can", ["python-can received 181 0bb8", "the CAN bus got 201#01"]),
        ("sensor-as-registers", ["[256]: \t3000", "[257]: \t215"]),
    ],
)
def test_examples(name, lines):
    assert run_example(name) == lines
