"""Layout files in every tool, and the converters that are built in as layouts."""

from pathlib import Path

import can
import pytest
from harness import DATA, PATIENCE, run
from relays import Device, Server

pytestmark = pytest.mark.usefixtures("keep")

LAYOUTS = DATA / "layouts"
ROWS = (DATA / "vectors" / "layouts.tsv").read_text().splitlines()
VECTORS = [row.split("\t") for row in ROWS if not row.startswith("#")][1:]
ID_AND_DATA = 'format = 1\nlines = ["{id} {data}"]\n'


@pytest.mark.parametrize("name,flow,frame,serial", VECTORS)
@pytest.mark.parametrize("built_in", [False, True])
def test_vector(name, flow, frame, serial, built_in):
    flags = ["-m", name] if built_in else ["--layout", LAYOUTS / f"{name}.toml"]
    flags += ["--flow", flow]
    decoded = run("decode", *flags, "--to", "compact", stdin=bytes.fromhex(serial))
    assert (decoded.status, decoded.lines, decoded.err) == (0, [frame], "")
    # The other records have a time, which is written as zero.
    if flow == "to-can" or name in ("zqwl", "maerklin"):
        assert run("encode", *flags, "--to", "bin", frame).raw == bytes.fromhex(serial)


@pytest.mark.parametrize("name", ["gvret", "zqwl", "can-serial", "yacht-raw", "i7530"])
def test_detection(name):
    frames = [f"18FEF1{number:02X}#{number:02X}22" for number in range(5)]
    serial = run("encode", "-m", name, "--flow", "from-can", "--to", "bin", *frames).raw
    result = run("decode", "--to", "compact", stdin=serial)
    assert (result.status, result.lines) == (0, frames)
    assert f"--mode {name}" in result.err


def test_a_printed_layout_is_a_starting_point():
    Path("mine.toml").write_text(run("config", "layout", "-d", "canet").out)
    assert run("config", "check", "mine.toml").out == "mine.toml: valid\n"
    ours, built_in = (
        run("encode", *flags, "123#11") for flags in (["--layout", "mine.toml"], ["-d", "canet"])
    )
    assert ours.out == built_in.out == "01 00 00 01 23 11 00 00 00 00 00 00 00\n"
    assert run("config", "layout", "-m", "modbus").status == 2


def test_the_specimen_of_format_1():
    flags = ["--layout", LAYOUTS / "format-1.toml"]
    frames = ["123#R8", "00001234#1122", "123##1" + "AB" * 12]
    lines = f"r 123 8\nx 00001234 11 22\nf 123 B 9 {'AB' * 12}\n"
    assert run("encode", *flags, "--flow", "to-can", "--to", "bin", *frames).out == lines
    serial = "7C 00 00 7F 7E 81 06 23 01 3E 81 00 7D 7E 08 D4 7F"
    result = run("decode", *flags, "--keep-bus", stdin=serial + "\n")
    assert (result.status, result.lines) == (0, ["(0000000001.000000) can1 123#7E"])


def test_the_time_of_a_record_wraps():
    records = [f"F1 00 {time} 23 01 00 00 00 00" for time in ("00 FF FF FF", "00 01 00 00")]
    result = run("decode", "-m", "gvret", stdin="\n".join(records) + "\n")
    times = [float(line.split()[0].strip("()")) for line in result.lines]
    assert times == [4294.96704, 4294.967552]


def test_explain_labels_the_parts():
    result = run("decode", "-m", "can-serial", "--explain", "AA 66 73 00 00 01 01 00 00 00 11 BB")
    for label in "start", "time 29542 ms", "length 1", "ID 001, standard, data frame", "end":
        assert label in result.out


def test_a_profile_names_a_layout_beside_itself():
    Path("units").mkdir()
    Path("units/sketch.toml").write_text(ID_AND_DATA)
    Path("units/unit.toml").write_text('[conversion]\nlayout = "sketch.toml"\n')
    assert run("encode", "-p", "units/unit.toml", "--to", "bin", "123#11").raw == b"123 11\r\n"
    assert run("config", "check", "units/unit.toml").status == 0
    assert (
        run("encode", "-p", "units/unit.toml", "-m", "slcan", "--to", "bin", "123#11").raw
        == b"t123111\r"
    )
    assert run("encode", "--layout", "units/sketch.toml", "-m", "slcan", "123#11").status == 2

    Path("units/sketch.toml").write_text(ID_AND_DATA.replace("{id}", "{di}"))
    for words in ["encode", "123#", "-p"], ["config", "check"]:
        result = run(*words, "units/unit.toml")
        assert result.status == 2
        assert "sketch.toml:2: pattern 1: unknown placeholder '{di}'" in result.err


@pytest.mark.parametrize("frame", ["00000123#11", "123#R", "123##011"])
def test_a_frame_that_would_be_read_back_as_another_is_refused(frame):
    Path("sketch.toml").write_text(ID_AND_DATA)
    result = run("encode", "--layout", "sketch.toml", stdin=frame + "\n")
    assert (result.status, result.out) == (1, "")
    assert "sketch.toml cannot carry" in result.err


def test_capacity():
    result = run("bittiming", "500k", "-m", "maerklin", "-b", "115200")
    assert "886 frames/s" in result.out


def test_receive_only_sends_nothing_to_the_converter(keep, start):
    Path("sketch.toml").write_text(ID_AND_DATA + "receive-only = true\n")
    device = keep(Device())
    bridge = start("bridge --layout sketch.toml", device.path)
    device.write(b"23 11\r\n124 22\r\n")
    assert bridge.receive() == ["124#22"]
    bridge.send("123#11")
    bridge.wait_for("says receive-only")
    assert device.unread() == b""


def test_a_gateway_that_reports_our_own_frames(keep, start):
    server = keep(Server())
    bridge = start("bridge -m yacht-raw", server.url)
    gateway = keep(server.accept())
    bridge.send("19F51323#0102")
    gateway.expect(b"19F51323 01 02\r\n")
    gateway.write(b"17:33:21.108 T 19F51323 01 02\r\n17:33:21.141 R 09F80115 A0 7D\r\n")
    assert bridge.receive() == ["09F80115#A07D"]


def test_python_can_is_a_host_of_the_emulator(start):
    emulator = start("emulate -m can-serial listen://0")
    url = f"socket://127.0.0.1:{emulator.tcp_port}"
    with can.Bus(interface="serial", channel=url, timeout=PATIENCE) as bus:
        bus.send(can.Message(arbitration_id=0x123, is_extended_id=False, data=b"\xaa\xbb"))
        assert emulator.receive() == ["123#AABB"]
        emulator.send("7FF#BB00AA")
        message = bus.recv(PATIENCE)
    assert (message.arbitration_id, message.data) == (0x7FF, b"\xbb\x00\xaa")
