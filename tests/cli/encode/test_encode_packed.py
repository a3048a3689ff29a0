"""BLF and gzip, against python-can and tshark."""

import gzip
import random
import struct
import subprocess
import time
import zlib

import can
import pytest
from harness import DATA, run

FRAMES = [
    "123#1122",
    "00000123#",
    "7FF#R3",
    "18FEF100##1" + "A5" * 12,
    "001##2AA",
    "002##0" + "07" * 64,
]
START = 1773496800


def log_of(frames):
    return "".join(f"({START + n}.250000) can0 {f} {'RT'[n % 2]}\n" for n, f in enumerate(frames))


def decode(data, *flags):
    return run("decode", "--mark-direction", *flags, stdin=data)


def python_can_blf(folder, frames, **options):
    (folder / "in.log").write_text(log_of(frames))
    with can.BLFWriter(folder / "in.blf", **options) as writer:
        for message in can.CanutilsLogReader(folder / "in.log"):
            writer.on_message_received(message)
    return (folder / "in.blf").read_bytes()


@pytest.fixture(autouse=True)
def utc(monkeypatch):
    """BLF holds local time, and python-can must use the same zone as the tools."""
    monkeypatch.setenv("TZ", "UTC")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize("level", [0, 6])
@pytest.mark.parametrize("container", [37, 131072])
def test_reads_what_python_can_writes(tmp_path, level, container):
    blf = python_can_blf(
        tmp_path, FRAMES * 3, compression_level=level, max_container_size=container
    )
    result = decode(blf)
    # python-can leaves out what does not fit its last container.
    whole = len(list(can.BLFReader(tmp_path / "in.blf")))
    assert whole >= 6 and result.lines == log_of(FRAMES * 3).splitlines()[:whole]
    assert result.status == 0 or whole < 18


def test_python_can_and_tshark_read_what_we_write(tmp_path):
    path, frames = tmp_path / "out.blf", FRAMES * 500
    (tmp_path / "in.log").write_text(log_of(frames))
    assert run("decode", "--to", "blf", "-o", path, tmp_path / "in.log").status == 0
    reader = can.BLFReader(path)
    assert (reader.object_count, reader.file_size) == (len(frames), path.stat().st_size)
    for ours, theirs in zip(reader, can.CanutilsLogReader(tmp_path / "in.log"), strict=True):
        theirs.channel = 0
        assert ours.equals(theirs)
    words = ["tshark", "-r", path, "-T", "fields", "-e", "can.id", "-e", "frame.time_epoch"]
    shown = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [line.split() for line in shown] == [
        [str(int(frame.split("#")[0], 16)), f"{START + n}.250000000"]
        for n, frame in enumerate(frames)
    ]


def test_keeps_channels_and_reports_error_frames(tmp_path):
    with can.BLFWriter(tmp_path / "a.blf") as writer:
        writer.on_message_received(can.Message(START, 1, False, channel=0))
        writer.log_event("a marker", START)
        writer.on_message_received(can.Message(START, is_error_frame=True, channel=0))
        writer.on_message_received(can.Message(START, 2, False, channel=1))
    result = run("decode", "--keep-bus", tmp_path / "a.blf")
    assert [line.split()[1:] for line in result.lines] == [["can0", "001#"], ["can1", "002#"]]
    assert result.status == 1 and "a.blf:3: this is an error frame" in result.err


def test_a_cut_file_gives_what_is_whole(tmp_path):
    chance = random.Random(1)
    frames = [f"123#{chance.randbytes(8).hex().upper()}" for _ in range(2000)]
    blf = python_can_blf(tmp_path, frames)
    result = decode(blf[: len(blf) // 2])
    assert result.status == 1 and "cut short" in result.err
    assert 800 < len(result.lines) and log_of(frames).startswith(result.out)


def test_a_damaged_container_costs_only_its_own_frames(tmp_path):
    frames = [f"123#{n:04X}" for n in range(300)]
    blf = bytearray(python_can_blf(tmp_path, frames, max_container_size=4800))
    blf[400] ^= 0x10
    result = decode(bytes(blf))
    assert (result.status, result.lines) == (1, log_of(frames).splitlines()[100:])


def test_a_container_may_be_far_larger_than_it_claims(tmp_path):
    blf = python_can_blf(tmp_path, ["123#11"], compression_level=0)
    filler = b"LOBJ" + struct.pack("<HHLL", 32, 1, 16 + (64 << 20), 65) + bytes(64 << 20)
    packed = zlib.compress(filler + blf[176:], 1)
    container = b"LOBJ" + struct.pack("<HHLLH6xL4x", 16, 1, 32 + len(packed), 10, 2, 48)
    result = decode(blf[:144] + container + packed, "--to", "compact")
    assert (result.status, result.lines) == (0, ["123#11 R"])


@pytest.mark.parametrize(
    "name",
    ["inputs/logs/vector.blf", "inputs/logs/vector.asc", "inputs/packets/tcp-fixed13.pcap",
     "captures/one-way/raw.bin", "captures/two-way/port-monitor.txt",
     "inputs/frame-logs/ovms.crtd"],
)  # fmt: skip
def test_any_input_may_be_gzipped(name):
    plain = (DATA / name).read_bytes()
    joined = gzip.compress(plain[:50]) + gzip.compress(plain[50:]) + bytes(8)
    result = decode(joined)
    assert (result.status, result.lines) == (0, decode(plain).lines) and result.lines


@pytest.mark.parametrize("tool", [["decode"], ["encode", "-m", "fixed13"]], ids=lambda t: t[0])
def test_a_gzip_file_with_a_wrong_checksum_is_reported(tool):
    packed = bytearray(gzip.compress(b"123#11\n"))
    packed[-5] ^= 1
    result = run(*tool, stdin=bytes(packed))
    assert result.status == 1 and "stdin: the gzip file is damaged" in result.err
