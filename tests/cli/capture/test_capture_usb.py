"""USB transfers in packet captures."""

import re
import subprocess

import pytest
from harness import run
from packets import USBMON, USBPCAP, device_descriptor, pcap, pcapng, usbmon, usbpcap

FRAMES = [f"{0x100 + n:03X}#" + f"{n + 17:02X}" * (n % 9) for n in range(60)]
DATA = run("encode", "-m", "usbcan", "--to", "bin", *FRAMES).raw
REQUEST = run("encode", "-m", "usbcan", "--to", "bin", "601#40").raw


def decode(capture, *flags):
    return run("decode", "--to", "compact", *flags, stdin=capture)


def cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def describes(device, vendor, wrap=usbpcap):
    return wrap(device, 0x80, device_descriptor(vendor, 0x6001), kind=2)


def with_status(data, status=b"\x01\x60", size=64):
    return b"".join(status + part for part in cut(data, size - 2))


@pytest.mark.parametrize(
    "link,wrap,order",
    [
        (USBPCAP, usbpcap, "<"),
        (USBMON, usbmon, "<"),
        (USBMON, lambda *args, **more: usbmon(*args, **more, order=">"), ">"),
    ],
)
def test_takes_the_bulk_transfers_that_tshark_finds(link, wrap, order):
    mouse, control = wrap(2, 0x81, DATA[:5], kind=1), wrap(5, 0x00, DATA[:8], kind=2)
    transfers = [wrap(5, 0x82, part) for part in cut(DATA, 32)]
    capture = pcapng(link, [mouse, control, wrap(5, 0x02, REQUEST), *transfers, mouse], order)
    fields = ["tshark", "-r", "-", "-Yusb.transfer_type==3", "-Tfields", "-eusb.capdata"]
    shown = subprocess.run(fields, input=capture, capture_output=True, check=True).stdout
    assert bytes.fromhex(shown.decode()) == REQUEST + DATA
    result = decode(capture, "--mark-direction")
    assert (result.status, result.lines) == (0, ["601#40 T", *(f"{frame} R" for frame in FRAMES)])


@pytest.mark.parametrize("start", [[], [describes(5, 0x0403)]], ids=["by pairs", "by vendor"])
@pytest.mark.parametrize("status,size", [(b"\x01\x60", 64), (b"\xb1\x00", 64), (b"\x32\x60", 512)])
def test_leaves_out_the_status_bytes_of_ftdi(start, status, size):
    transfers = [usbpcap(5, 0x81, with_status(part, status, size)) for part in cut(DATA, 530)]
    result = decode(pcap(USBPCAP, start + transfers))
    assert (result.status, result.lines) == (0, FRAMES), result.err


def test_an_ftdi_chip_may_idle_for_long():
    idle = [usbpcap(5, 0x81, b"\x01\x60")] * 20_000 + [usbpcap(6, 0x81, b"\x01\x60")]
    result = decode(pcap(USBPCAP, [*idle, usbpcap(5, 0x81, with_status(DATA)), *idle]))
    assert (result.status, result.lines) == (0, FRAMES), result.err


def test_a_fixed_record_is_not_taken_for_status_bytes():
    frames = [f"1{n:02X}#{n:04X}" for n in range(1, 30)]
    records = cut(run("encode", "-m", "fixed13", "--to", "bin", *frames).raw, 13)
    assert all(record[:2] == b"\x02\x00" for record in records)
    result = decode(pcap(USBPCAP, [usbpcap(5, 0x82, record) for record in records]))
    assert (result.status, result.lines) == (0, frames)


@pytest.mark.parametrize("status,reason", [(b"\x01\x62", "lost bytes"), (b"\x01\x68", "framing")])
def test_an_error_that_the_chip_marks_is_reported(status, reason):
    transfers = [with_status(DATA), with_status(REQUEST, status)]
    result = decode(pcap(USBPCAP, [usbpcap(5, 0x81, transfer) for transfer in transfers]))
    assert (result.status, result.lines[:60]) == (1, FRAMES) and reason in result.err


@pytest.mark.parametrize(
    "other,names", [((6, 0x81), ["1.5", "1.6"]), ((5, 0x83), ["1.5.1", "1.5.3"])]
)
def test_two_ports_are_never_mixed(other, names):
    capture = pcap(USBPCAP, [usbpcap(5, 0x81, DATA), usbpcap(*other, REQUEST)])
    result = decode(capture)
    assert (result.status, re.findall(r"--port (\S+)", result.err)) == (2, names)
    assert [decode(capture, "--port", name).lines for name in names] == [FRAMES, ["601#40"]]


def test_a_disk_is_left_out():
    disk = [usbpcap(3, 0x81, bytes(range(256)) * 200)] * 100
    result = decode(pcap(USBPCAP, [*disk, usbpcap(5, 0x82, DATA), *disk]))
    assert (result.status, result.lines) == (0, FRAMES) and "USB device 1.5" in result.err


def test_a_failed_write_is_reported():
    failure = usbpcap(5, 0x02, b"", completes=True, status=0xC0000005)
    result = decode(pcap(USBPCAP, [usbpcap(5, 0x02, REQUEST), failure]))
    assert result.status == 1 and "stdin:2: a write to the device failed" in result.err


def test_replay_takes_a_vendor_program_s_conversation():
    idle = usbpcap(5, 0x81, b"\x01\x60")
    talk = [usbpcap(5, 0x02, b"\xa5\x01"), idle, usbpcap(5, 0x81, b"\x01\x60\xa5\x00"), idle]
    capture = pcap(USBPCAP, [describes(5, 0x0403), idle, *talk])
    result = run("config", "replay", "-", "--dry-run", stdin=capture)
    assert (result.status, result.lines) == (0, ["step 1: send A5 01", "step 1: expect A5 00"])
