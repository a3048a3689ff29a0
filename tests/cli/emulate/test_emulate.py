"""canfdcom-emulate, with the test as the host. tests/unit has the rules of timing."""

import time
from pathlib import Path

import pytest
from harness import DATA, run
from relays import Wire, log_of

FRAME = "AA C2 23 01 11 22 55"


@pytest.fixture
def rig(start, keep):
    def rig(settings, profile=None):
        if profile:
            Path("unit.toml").write_text(profile)
        emulator = start(f"emulate {settings} {'-p unit.toml' if profile else ''} pty:port")
        return emulator, keep(Wire.open("port"))

    return rig


def packet(body):
    body = bytes.fromhex(body).ljust(17, b"\0")
    return b"\xaa\x55" + body + bytes([sum(body) % 256])


def record(frame):
    name, data = frame.split("#")
    info = (0x80 if len(name) == 8 else 0) + len(data) // 2
    return bytes.fromhex(f"{info:02X}{name:0>8}{data:0<16}")


def test_a_file_gives_a_new_host_time_to_clear_its_input(start, keep):
    start("emulate -m usbcan pty:port", stdin=keep(log_of(["123#1122"])))
    began = time.monotonic()
    keep(Wire.open("port")).expect(FRAME)
    assert time.monotonic() - began >= 0.1


def test_transparent_cuts_bytes_into_frames_and_prefixes_only_those_from_can(rig):
    emulator, host = rig("-m transparent --id 55 --fd --with-info --with-id")
    host.write(bytes(62))
    assert emulator.receive(3) == ["055##0" + "00" * size for size in (48, 12, 2)]
    emulator.send("00000123#1122")
    host.expect("82 00 00 01 23 11 22")


def test_transparent_id_fills_a_short_frame_and_counts_what_it_cannot_carry(rig):
    emulator, host = rig("-m transparent-id --id-offset 2 --id-length 1")
    emulator.send("123#11", "012#R", "012#11")
    host.expect("11 00 12")
    assert emulator.counters("from") == {"frames": 1, "not-carried": 2}


@pytest.mark.parametrize(
    "device, limit", [("can232 -m transparent-id", 255), ("canfdcom -m transparent-id", 5000)]
)
def test_a_serial_frame_over_the_limit_of_the_device_is_dropped(rig, device, limit):
    emulator, host = rig(f"-d {device} {'--gap 500' if limit > 255 else ''}")
    host.write(bytes(limit + 1))
    emulator.wait_for(f"skipped {limit + 1} bytes")
    host.write(bytes(limit))
    frames = emulator.receive(-(-(limit - 2) // 8))
    assert sum(len(frame) - 4 for frame in frames) == 2 * (limit - 2)
    assert emulator.counters("to") == {"frames": len(frames), "too-long": 1}


@pytest.mark.parametrize("direction, to_can", [("to-can", True), ("from-can", False)])
def test_direction_blocks_the_other_way(rig, direction, to_can):
    emulator, host = rig(f"-m fixed13 --direction {direction}")
    emulator.send("456#33", "end")
    emulator.wait_for("stdin:2")
    host.write(record("123#11") + b"\xff" * 13)
    emulator.wait_for("skipped")
    assert host.unread() == (b"" if to_can else record("456#33"))
    assert emulator.counters("from" if to_can else "to")["filtered"] == 1
    assert emulator.receive(len(emulator.lines)) == (["123#11"] if to_can else [])


def test_the_forward_interval_spaces_frames_and_a_full_queue_loses_them(rig):
    emulator, host = rig("-d canfdcom -m fixed13 --forward-interval 200")
    began = time.monotonic()
    host.write(record("123#11") * 1500)
    emulator.receive(3)
    assert time.monotonic() - began >= 0.4
    counters = emulator.counters("to")
    assert sum(counters.values()) == 1500 and 400 < counters["queue-full"] <= 500


@pytest.mark.parametrize(
    "device, keys, passed, blocked",
    [
        (
            "canfdcom",
            'allow = ["008", "012", "022-066", "00000055-00000066"]',
            ["008", "022", "066", "00000055"],
            ["009", "067", "00000008"],
        ),
        ("can-module", 'allow = ["008"]', ["008"], ["009"]),
        ("can232", "code = 0x120\nmask = 0xFFFFF80F", ["120", "12F", "10000125"], ["130", "020"]),
        (
            "can232",
            "code = 0x01200456\nmask = 0x000F0000\ndual = true",
            ["12F", "456", "0024FFFF", "008AC000"],
            ["457", "130", "00000456"],
        ),
    ],
)
def test_filters_act_on_frames_from_can_only(rig, device, keys, passed, blocked):
    emulator, host = rig(f"-d {device} -m fixed13", f"[filter]\n{keys}\n")
    emulator.send(*(f"{name}#11" for name in blocked + passed))
    host.expect(b"".join(record(f"{name}#11") for name in passed))
    host.write(record(f"{blocked[0]}#11"))
    assert emulator.receive() == [f"{blocked[0]}#11"]
    assert emulator.counters("from") == {"frames": len(passed), "filtered": len(blocked)}
    assert emulator.wait() == 0


def test_an_empty_allow_list_blocks_everything(rig):
    emulator, _ = rig("-d canfdcom -m fixed13", "[filter]\nallow = []\n")
    emulator.send("123#", "00000123#", "end")
    emulator.wait_for("stdin:3")
    assert emulator.counters("from") == {"frames": 0, "unreadable-line": 1, "filtered": 2}


def test_a_can232_returns_a_self_receive_frame_and_sends_it(rig):
    emulator, host = rig("-d can232 -m fixed13")
    host.write(b"\x21" + record("123#11")[1:])
    host.expect(record("123#11"))
    assert emulator.receive() == ["123#11"]


def test_a_settings_packet_changes_the_protocol_from_the_next_byte(rig):
    emulator, host = rig("-d usb-can-a")
    long_frame = packet("01 01 01 23 01 00 00 02 11 22")
    host.write(packet("02 03 01") + long_frame + packet("12 03 01") + bytes.fromhex(FRAME))
    assert emulator.receive(2) == ["123#1122"] * 2
    host.write(packet("02 03 01"))
    emulator.wait_for("usbcan20", times=2)
    emulator.send("123#1122")
    host.expect(long_frame)
    assert emulator.stop() == 0


@pytest.mark.parametrize(
    "setting, blocked, passed, data",
    [
        (packet("12 03 01 20010000 F0070000"), "133#1122", "123#1122", FRAME),
        (packet("12 03 02"), "123#", "00000123#", "AA E0 23 01 00 00 55"),
        (bytes.fromhex("AA 55 10 01 23010000 35"), "124#", "123#1122", FRAME),
        (bytes.fromhex("AA 55 11 01 24010000 37"), "124#", "123#1122", FRAME),
    ],
)
def test_a_usb_can_a_obeys_the_filter_that_it_is_sent(rig, setting, blocked, passed, data):
    emulator, host = rig("-d usb-can-a")
    host.write(setting)
    emulator.wait_for("the host set the adapter")
    emulator.send(blocked, passed)
    host.expect(data)


@pytest.mark.parametrize("mode, returned, sent", [(0, 0, 1), (1, 1, 1), (2, 0, 0), (3, 1, 0)])
def test_loopback_returns_frames_and_silent_keeps_them_off_the_bus(rig, mode, returned, sent):
    emulator, host = rig("-d usb-can-a")
    status = packet("04")
    host.write(packet(f"12 03 01 00000000 00000000 0{mode}") + bytes.fromhex(FRAME) + status)
    host.expect(bytes.fromhex(FRAME) * returned + status)
    assert emulator.counters("to")["frames"] == len(emulator.lines) == sent


def test_a_settings_packet_with_an_unknown_rate_changes_nothing(rig):
    emulator, host = rig("-d usb-can-a")
    host.write(packet("02 63 01") + bytes.fromhex(FRAME))
    assert emulator.receive() == ["123#1122"]
    assert emulator.counters("to") == {"frames": 1, "invalid-record": 1}


def test_modbus_slave_follows_the_manual_and_beats_with_no_host(start, keep):
    emulator = start("emulate pty:port -p", DATA / "profiles" / "can232-slave.toml")
    assert emulator.receive() == ["701#05"]
    emulator.send("00010001#1122334455667788", "end")
    emulator.wait_for("stdin:2")
    host = keep(Wire.open("port"))
    host.write("01 03 01 01 00 04 14 35")
    host.expect("01 03 08 11 22 33 44 55 66 77 88 74 9C")
    host.write("01 10 80 01 00 04 08 11 22 33 44 55 66 77 88 55 33")
    host.expect("01 10 80 01 00 04 B9 CA")
    emulator.stop()
    assert {line.split()[-1] for line in emulator.lines} == {"701#05", "10000001#1122334455667788"}


@pytest.mark.parametrize(
    "words, complaint",
    [
        ("", "give --mode"),
        ("-d can232 -m fixed69", "fixed69"),
        ("-d can232 -m fixed13 --forward-interval 5", "--forward-interval"),
        ("-m fixed13 --direction up", "--direction"),
    ],
)
def test_bad_usage_makes_no_link(keep, words, complaint):
    result = run("emulate", *words.split(), "pty:port")
    assert result.status == 2 and complaint in result.err
    assert not Path("port").is_symlink()
