"""Our bytes and lines, held against python-can and can-utils."""

import os
import random
import select
import subprocess
import tty
from contextlib import contextmanager

import can
import pytest
from harness import PATIENCE, run


def random_messages(count=300):
    chance = random.Random(2)
    for _ in range(count):
        extended = chance.random() < 0.5
        yield can.Message(
            arbitration_id=chance.getrandbits(29 if extended else 11),
            is_extended_id=extended,
            data=bytes(chance.choices(b"\x00\xaa\x55\xa5\r\x11\xff", k=chance.randrange(9))),
        )


def compact(message):
    head = f"{message.arbitration_id:0{8 if message.is_extended_id else 3}X}#"
    if message.is_remote_frame:
        return f"{head}R{message.dlc or ''}"
    return (
        head
        + (f"#{message.bitrate_switch:d}" if message.is_fd else "")
        + message.data.hex().upper()
    )


MESSAGES = list(random_messages())
FRAMES = [compact(message) for message in MESSAGES]
REMOTE = can.Message(arbitration_id=0x123, is_extended_id=False, is_remote_frame=True, dlc=4)


def read(source, size):
    data = b""
    while len(data) < size:
        assert select.select([source], [], [], PATIENCE)[0], data
        data += os.read(source, size - len(data))
    return data


@contextmanager
def python_can(mode):
    """Yields the bus, and the adapter's end of its line once the greeting is read."""
    adapter, host = os.openpty()
    tty.setraw(host)
    if mode == "usbcan":
        bus = can.Bus(interface="seeedstudio", channel=os.ttyname(host), timeout=PATIENCE)
        read(adapter, 20)
    elif mode == "slcan":
        bus = can.Bus(interface="slcan", channel=os.ttyname(host), sleep_after_open=0)
        read(adapter, len("O\r"))
    else:
        # It resets the adapter and asks for its serial number, and goes on without an answer.
        bus = can.Bus(interface="robotell", channel=os.ttyname(host))
        read(adapter, 2 * 21)
    yield bus, adapter
    bus.shutdown()
    os.close(adapter), os.close(host)


def records(mode, frames):
    return [bytes.fromhex(line) for line in run("encode", "-m", mode, *frames).lines]


@pytest.mark.parametrize("mode", ["usbcan", "slcan", "robotell"])
def test_python_can_writes_our_bytes(mode):
    written = b""
    with python_can(mode) as (bus, adapter):
        for message, record in zip(MESSAGES, records(mode, FRAMES), strict=True):
            bus.send(message)
            written += read(adapter, len(record))
            assert written.endswith(record)
    assert run("decode", "--to", "compact", stdin=written).lines == FRAMES


@pytest.mark.parametrize("mode", ["usbcan", "slcan", "robotell"])
def test_python_can_reads_our_bytes(mode):
    frames = [*FRAMES, "123#R4", "00000123#R"]
    with python_can(mode) as (bus, adapter):
        for frame, record in zip(frames, records(mode, frames), strict=True):
            os.write(adapter, record)
            assert compact(bus.recv(PATIENCE)) == frame


def test_python_can_differs_by_leaving_out_a_remote_frames_filler():
    with python_can("usbcan") as (bus, adapter):
        bus.send(REMOTE)
        theirs = read(adapter, 5)
    assert theirs == bytes.fromhex("AA D4 23 01 55")
    assert records("usbcan", ["123#R4"]) == [bytes.fromhex("AA D4 23 01 00 00 00 00 55")]
    assert run("decode", "-m", "usbcan", "--to", "compact", stdin=2 * theirs).lines == 2 * [
        "123#R4"
    ]


ALL_KINDS = ["123#1122", "00000123#", "123#R4", "456##1" + "AB" * 12, "1FFFFFFF##0" + "01" * 64]


@pytest.fixture
def log(tmp_path):
    lines = run("encode", "-m", "fixed69", *ALL_KINDS).lines
    capture = "".join(f"1773480413.{index}5 {line}\n" for index, line in enumerate(lines))
    path = tmp_path / "bus.log"
    path.write_bytes(run("decode", stdin=capture).raw)
    return path


def test_python_can_reads_our_log(log):
    messages = list(can.LogReader(str(log)))
    assert [compact(message) for message in messages] == ALL_KINDS
    assert messages[1].timestamp == pytest.approx(1773480413.15, abs=1e-6)


def test_log2asc_reads_our_log(log):
    asc = log.with_suffix(".asc")
    subprocess.run(["log2asc", "-I", log, "-O", asc, "can0"], check=True)
    back = subprocess.check_output(["asc2log", "-I", asc], text=True)
    assert [line.split()[2] for line in back.splitlines()] == ALL_KINDS


def test_we_read_the_screen_form_of_log2long(log):
    screen = subprocess.check_output(["log2long"], input=log.read_bytes())
    result = run("encode", "-m", "fixed69", stdin=screen)
    frames = [frame.replace("##1", "##0") for frame in ALL_KINDS]  # it does not show BRS
    assert (result.status, result.out) == (0, run("encode", "-m", "fixed69", *frames).out)
