"""canfdcom-bridge, with the test as the converter."""

import json
import signal
import subprocess
import time
from pathlib import Path

import pytest
from adapters import STATUS, answer_status
from harness import DATA, run
from relays import Device, Server, Wire, log_of, numbered, until

FRAME = "AA C2 23 01 11 22 55"
SETTINGS_500K = "AA 55 12 03 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 16"
SILENT_500K = "AA 55 12 03 01 00 00 00 00 00 00 00 00 02 00 00 00 00 00 18"


@pytest.fixture
def device(keep):
    return keep(Device())


def test_a_bit_rate_sets_the_adapter_up_before_the_first_frame(start, device):
    bridge = start("bridge -d usb-can-a --bitrate 500k port")
    bridge.send("123#1122")
    answer_status(device, SETTINGS_500K + FRAME)
    device.write(FRAME)
    assert bridge.receive() == ["123#1122"]
    assert abs(bridge.times()[0] - time.time()) < 600
    assert bridge.err.count("ready") == 1


def test_without_a_bit_rate_the_adapter_is_left_as_it_is(start, device):
    start("bridge -d usb-can-a port").send("123#1122")
    device.expect(FRAME)


@pytest.mark.parametrize(
    "settings, greeting, warns",
    [
        ("-d usb-can-a --bitrate 500k", bytes.fromhex(SILENT_500K), False),
        ("-m slcan", b"C\rL\rC\r", False),
        ("-d usb-can-a", b"", True),
        ("-d can232 -m fixed13", b"", True),
    ],
)
def test_listen_only_sends_no_frame(start, device, settings, greeting, warns):
    bridge = start(f"bridge {settings} --listen-only --linger 0 port")
    bridge.send("123#1122")
    bridge.process.stdin.close()
    assert bridge.wait() == 1
    assert device.unread().replace(STATUS, b"").replace(b"V\r", b"") == greeting
    assert bridge.counters("to") == {"frames": 0, "listen-only": 1}
    assert ("still acknowledges" in bridge.err) == warns


@pytest.mark.parametrize(
    "settings, least",
    [
        ("-m fixed13 --bitrate 10k", 20 * 79 / 10_000),  # a frame of 4 bytes has 79 bits or more
        ("-d can232 -m fixed13", 20 / 800),
        ("-m transparent-id --gap 10", 20 * 0.010),
    ],
)
def test_it_never_writes_faster_than_the_bus_the_device_or_the_gap_allow(
    start, keep, device, settings, least
):
    frames, _ = numbered(22)
    began = time.monotonic()
    bridge = start(f"bridge {settings} --linger 0 port", stdin=keep(log_of(frames)))
    assert bridge.wait() == 0
    assert time.monotonic() - began >= least
    assert bridge.counters("to") == {"frames": 22}


def test_realtime_keeps_the_spacing_of_the_stamps(start, keep, device):
    log = keep(log_of(["(5.0) can0 123#1122", "(5.2) can0 123#1122", "(5.5) can0 123#1122"]))
    began = time.monotonic()
    start("bridge -m usbcan --realtime port", stdin=log)
    device.expect(FRAME * 3)
    assert time.monotonic() - began >= 0.5


def test_realtime_takes_the_unit_of_the_stamps(start, keep, device):
    log = keep(log_of(["(5000) can0 123#1122", "(5100) can0 123#1122"]))
    start("bridge -m usbcan --realtime --time-unit ms port", stdin=log)
    device.expect(FRAME * 2)


def test_it_transmits_a_compressed_log(start, keep, device):
    log = "".join(f"({n}.0) can0 123#1122\n" for n in range(3000))
    run("decode", "--to", "blf", "-o", "bus.blf", stdin=log)
    bridge = start("bridge -m usbcan --linger 0 port", stdin=keep(open("bus.blf", "rb")))
    device.expect(FRAME * 3000)
    assert bridge.wait() == 0


def test_a_last_line_that_was_cut_is_not_transmitted(start, keep, device, tmp_path):
    (tmp_path / "cut.log").write_text("123#1122\n123#11")
    bridge = start("bridge -m usbcan --linger 0 port", stdin=keep(open(tmp_path / "cut.log")))
    device.expect(FRAME)
    assert bridge.wait() == 1 and "cut short" in bridge.err
    assert device.unread() == b""


def test_it_warns_once_when_the_serial_line_is_nearly_full(start, device):
    bridge = start("bridge -m usbcan -b 9600 port")
    device.write(FRAME * 100)
    bridge.receive(100)
    assert "capacity" not in bridge.err
    device.write(FRAME * 500)
    bridge.receive(500)
    assert bridge.stop() == 0
    assert bridge.err.count("80% of the capacity of 9600 8N1") == 1


def test_bytes_that_show_no_mode_are_mentioned(start, device):
    bridge = start("bridge port")
    device.write(b"T=21.5")
    bridge.wait_for("check --baud, or give --mode")
    assert (bridge.stop(), bridge.lines) == (1, [])


def test_count_ends_the_run(start, device):
    bridge = start("bridge -m usbcan --count 2 --to compact port")
    device.write(FRAME * 5)
    assert (bridge.wait(), bridge.lines) == (0, ["123#1122"] * 2)


def test_without_linger_the_end_of_stdin_stops_nothing(start, device):
    bridge = start("bridge -m usbcan --to json port")
    bridge.send("123#1122")
    bridge.process.stdin.close()
    device.expect(FRAME)
    device.write(FRAME)
    bridge.receive()
    assert json.loads(bridge.lines[0])["data"] == "1122"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_prints_the_counters(start, device, number):
    bridge = start("bridge -m usbcan --allow 100-1FF port")
    bridge.send("nonsense", "123##100", "200#", "123#1122")
    device.expect(FRAME)
    device.write("AA C0 00 02 55" + FRAME)
    bridge.receive()
    assert bridge.stop(number) == 1
    assert "canfdcom-bridge: stdin:1: " in bridge.err and "canfdcom-bridge: stdin:2: " in bridge.err
    assert bridge.messages[-2:] == [
        "canfdcom-bridge: from CAN: 1 frame; dropped: 1 filtered",
        "canfdcom-bridge: to CAN: 1 frame; dropped: 1 unreadable-line, 1 not-carried, 1 filtered",
    ]


def test_a_signal_flushes_a_frame_that_waits_for_a_witness(start, device):
    bridge = start("bridge -m transparent --with-info --with-id --capture seen.txt port")
    device.write("02 01 23 11 22")
    until(lambda: "11 22" in Path("seen.txt").read_text())
    assert bridge.stop() == 0
    assert bridge.receive() == ["123#1122"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_stdin_may_be_saved_by_windows(device, encoding):
    text = "123#1122\r\n\r\n123#1122".encode(encoding)
    assert run("bridge", "-m", "usbcan", "--linger", 0, "port", stdin=text).status == 0
    device.expect(FRAME * 2)


def test_decode_reads_a_capture(start, keep):
    server = keep(Server())
    bridge = start("bridge -m usbcan --capture seen.txt", server.url)
    first = keep(server.accept())
    bridge.send("123#1122")
    first.expect(FRAME)
    first.write("AA C1 56 04 33 55 AA C2 23 01")
    first.close()
    keep(server.accept()).write("11 22 55 AA C0 FF 07 55")
    assert bridge.receive(2) == ["456#33", "7FF#"]
    bridge.stop()

    lines = Path("seen.txt").read_text().splitlines()
    assert [line.split(") ")[-1] for line in lines] == [
        "# canfdcom capture, format 1",
        "TX " + FRAME,
        "RX AA C1 56 04 33 55 AA C2 23 01",
        "# link lost",
        "RX 11 22 55 AA C0 FF 07 55",
    ]
    decoded = run("decode", "-m", "usbcan", "--only", "received", "seen.txt")
    assert decoded.lines == bridge.lines


def test_decode_reads_a_capture_of_format_1():
    result = run("decode", "-m", "usbcan", "--mark-direction", DATA / "bridge-capture-1.txt")
    assert result.lines == [
        "(1766320000.223456) can0 123#1122 T",
        "(1766320000.230001) can0 456#33 R",
        "(1766320000.230001) can0 1ABCDEF0#R2 R",
        "(1766320003.000000) can0 7FF# R",
    ]
    assert result.status == 1  # the frame that the lost link cut short


def test_a_capture_that_cannot_be_written_is_exit_3(device):
    result = run("bridge", "-m", "usbcan", "--capture", "/dev/full", "port")
    assert result.status == 3 and "/dev/full: cannot write" in result.err


def test_a_full_stdout_is_exit_3(start, keep, device):
    bridge = start("bridge -m usbcan port", stdout=keep(open("/dev/full", "wb")))
    device.write(FRAME)
    assert bridge.wait() == 3 and "stdout: cannot write" in bridge.err


def test_a_closed_pipe_ends_it_quietly(start, keep):
    bridge = start("bridge -m usbcan pty:link", reading=False, stdin=subprocess.DEVNULL)
    keep(Wire.open("link")).write(FRAME)
    bridge.process.stdout.close()
    assert bridge.wait() == 0
    assert "frame" not in bridge.err and not Path("link").is_symlink()


@pytest.mark.parametrize(
    "words, complaint",
    [
        ("-d can232 -m modbus-slave port", "Modbus client"),
        ("-d usb-can-a --bitrate 333k port", "--bitrate"),
        ("-m usbcan --bitrate 333k port", "333"),
        ("-m usbcan --linger 5 port slcan:pty:x", "--linger"),
        ("-m usbcan port /dev/ttyUSB1", "not a bus"),
        ("-m usbcan port unit.toml", "give a profile with -p"),
        ("-m usb-can-a port", "give it with --device"),
        ("-d usb-can-a -b 500k port", "not of the bus"),
        ("--send 123#11 port", "name your converter with --device"),
        ("-m usbcan --send 601 port", "'601' is not a frame such as 123#1122\n"),
        ("-d can232 -m fixed13 --bitrate auto port", "with can232, give the bit rate"),
        ("-m usbcan ftp://localhost:1", "not a port"),
        ("-m usbcan --capture - port", "--capture"),
        ("-m usbcan --count 0 port", "--count"),
        ("-m usbcan", "PORT"),
    ],
)
def test_bad_usage_touches_nothing(device, words, complaint):
    result = run("bridge", *words.split())
    assert result.status == 2 and complaint in result.err
    assert device.unread() == b""


def test_says_when_a_profile_cannot_reach_the_adapter(tmp_path):
    profile = tmp_path / "unit.toml"
    profile.write_text('device = "usb-can-a"\ncan.loopback = true\n')
    assert "give --bitrate" in run("bridge", "-p", profile, tmp_path / "absent").err
