"""--log and --rotate."""

import os
import re
import resource
import time
from pathlib import Path

import can
import pytest
from harness import ROOT, run
from relays import Device, assert_same, numbered, until

ENDINGS = ["log", "asc", "csv", "jsonl", "pcapng", "blf"]
RECORD = "AA C2 23 01 11 22 55"


@pytest.fixture
def device(keep):
    return keep(Device())


def records_in(*paths):
    """The frames of logs, each read by itself, as usbcan's bytes."""
    result = run("encode", "-m", "usbcan", "--to", "bin", *paths)
    assert result.status == 0, result.err
    return result.raw


def test_every_log_can_be_read_after_the_bridge_was_killed(start, device):
    names = [f"bus.{ending}" for ending in ENDINGS]
    bridge = start("bridge -m usbcan port", *(f"--log={name}" for name in names))
    bridge.send("123#1122")
    device.expect(RECORD)
    data = numbered(500)[1]
    device.write(data)
    bridge.receive(500)
    until(lambda: Path("bus.blf").stat().st_size > 0)
    device.write(data)
    bridge.receive(500)
    time.sleep(1)
    bridge.close()
    for name in names:
        assert records_in(name) == bytes.fromhex(RECORD) + data * 2
    for name in "bus.log", "bus.asc", "bus.blf":
        assert [message.is_rx for message in can.LogReader(name)] == [False] + [True] * 1000
    assert can.BLFReader("bus.blf").object_count == 1001


@pytest.mark.parametrize(
    "flags, complaint",
    [
        ("--log old.log", "never replaces"),
        ("--log new.txt", "must end in .log"),
        ("--log new.log --capture ./new.log", "is also written by"),
        ("--rotate 1h", "needs --log or --capture"),
        ("--log new.log --rotate 100", "neither a size"),
    ],
)
def test_bad_usage_touches_no_file(device, flags, complaint):
    Path("old.log").write_text("123#\n")
    result = run(*f"bridge -m usbcan --send 123# {flags} port".split())
    assert (result.status, device.unread()) == (2, b"") and complaint in result.err
    assert (sorted(os.listdir()), Path("old.log").read_text()) == (["old.log", "port"], "123#\n")


def test_a_log_has_the_frames_that_expect_does_not_pass(start, device):
    Path("bus.log").touch()
    bridge = start("bridge -m usbcan --send 123#1122 --expect 581 --timeout 60s --log bus.log port")
    device.expect(RECORD)
    device.write(replies := "AA C0 01 07 55 AA C0 81 05 55")
    assert (bridge.wait(), bridge.receive()) == (0, ["581#"])
    assert records_in("bus.log") == bytes.fromhex(RECORD + replies)


def test_rotated_files_are_complete_and_sort_in_order(start, device):
    frames, data = numbered(3000)
    logs = (f"--log=bus.{ending}" for ending in ENDINGS)
    bridge = start("bridge -m usbcan --count 3000 --rotate 20kB --capture seen.txt port", *logs)
    device.write(data)
    assert bridge.wait() == 0
    assert records_in(*sorted(Path().glob("*.blf"))) == data  # which is packed, and so is smaller
    for ending in ENDINGS[:-1]:
        paths = sorted(Path().glob(f"*.{ending}"))
        assert len(paths) > 4 and records_in(*paths) == data
        assert all(re.fullmatch(r"bus-\d{8}-\d{6}", path.stem) for path in paths)
        assert all(20_000 <= path.stat().st_size < 20_400 for path in paths[:-1])
    captures = sorted(Path().glob("seen-*.txt"))
    result = run("decode", "-m", "usbcan", "--to", "compact", *captures)
    assert (result.status, len(captures) > 2) == (0, True)
    assert_same(result.lines, frames)


def test_rotation_by_time_names_each_file_by_its_start(start, device):
    bridge = start("bridge -m usbcan --rotate 1s --log bus.log --log bus.blf port")
    for pause in 0, 1.1:
        time.sleep(pause)
        device.write(RECORD)
        bridge.receive()
    assert bridge.stop() == 0
    for ending in "blf", "log":
        paths = sorted(Path().glob(f"bus-*.{ending}"))
        assert [records_in(path) for path in paths[-2:]] == [bytes.fromhex(RECORD)] * 2
    named = time.mktime(time.strptime(paths[-1].name, "bus-%Y%m%d-%H%M%S.log"))
    assert 0 <= bridge.times()[1] - named < 1


def test_files_that_logrotate_empties_begin_again(start, device):
    names = ["seen.txt", "bus.csv", "bus.pcapng"]
    bridge = start("bridge -m usbcan --capture seen.txt --log bus.csv --log bus.pcapng port")
    device.write(numbered(1)[1])
    until(lambda: records_in("bus.pcapng"))
    for name in names:
        os.truncate(name, 0)
    device.write(RECORD)
    bridge.receive(2)
    assert bridge.stop() == 0
    assert re.fullmatch(
        rf"# canfdcom capture, format 1\n\S+ RX {RECORD}\n", Path(names[0]).read_text()
    )
    assert records_in(*names[1:]) == bytes.fromhex(RECORD * 2)


@pytest.mark.parametrize("ending", ["log", "pcapng"])
def test_a_full_disk_is_exit_3_and_leaves_whole_records(start, device, ending):
    data = numbered(100)[1]
    bridge = start(f"bridge -m usbcan --log bus.{ending} port")
    resource.prlimit(bridge.process.pid, resource.RLIMIT_FSIZE, (1001, 1001))
    device.write(data[:9])
    bridge.receive()
    device.write(data[9:])
    assert bridge.wait() == 3 and f"bus.{ending}: cannot write" in bridge.err
    kept = records_in(f"bus.{ending}")
    assert kept and data.startswith(kept)


def test_the_command_of_the_systemd_logger(start, device):
    unit = (ROOT / "examples/systemd/canfdcom-logger@.service").read_text().replace("\\\n", "")
    words = re.search("^ExecStart=canfdcom-(.*)", unit, re.M)[1].replace("28700", "0")
    Path("port.toml").write_text("conversion.mode = 'usbcan'")
    bridge = start(re.sub(r"\S+/canfdcom/%i", "port", words))
    device.write(RECORD)
    until(lambda: records_in(*Path().glob("port-*.log")))
    assert bridge.stop() == 0
