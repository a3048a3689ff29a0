"""canfdcom-extcap, as tshark uses it."""

import os
import signal
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from adapters import BusyBus, Canable, UsbCanA, WeAct
from harness import PATIENCE, command, run
from relays import Running, Server, until

FIELDS = ["can.id", "can.flags.xtd", "can.len", "data.data"]
FRAMES = ["123#1122", "18FEF100#0102030405060708", "701#05"]
PACKETS = ["291\t0\t2\t1122", "419361024\t1\t8\t0102030405060708", "1793\t0\t1\t05"]


@pytest.fixture
def tshark(keep, tmp_path):
    """tshark(*words, port="x") starts it with our interface alone, and with those options."""
    Path("extcap").mkdir()
    Path("extcap/canfdcom-extcap").symlink_to(command("extcap")[0])
    # For root, Wireshark ignores the variable that names the folder.
    user = ["unshare", "--map-user=1000", "--map-group=1000"] if os.getuid() == 0 else []
    places = [f"WIRESHARK_EXTCAP_DIR={tmp_path}/extcap", f"HOME={tmp_path}", f"TMPDIR={tmp_path}"]

    def start(*words, **options):
        for name, value in options.items():
            words += ("-o", f"extcap.canfdcom.{name}:{value}")
        running = Running([*user, "env", *places, "tshark", *map(str, words)])
        keep(Stopper(running))
        return running

    return start


@pytest.fixture
def plug_in():
    with ExitStack() as stack:
        yield stack.enter_context


class Stopper:
    """Killing tshark would leave its children behind."""

    def __init__(self, running):
        self.running = running

    def close(self):
        self.running.stop()


def capture(tshark, count, *words, **options):
    fields = [word for field in FIELDS for word in ("-e", field)]
    return tshark("-i", "canfdcom", "-c", count, "-lT", "fields", *fields, *words, **options)


def packets_of(running):
    assert running.wait() == 0, running.err
    return [line.replace("False", "0").replace("True", "1") for line in running.lines]


def encoded(mode):
    return run("encode", "-m", mode, "--to", "bin", *FRAMES).raw


def test_tshark_lists_the_interface_and_its_link_type(tshark):
    assert any("canfdcom (CAN bus" in line for line in packets_of(tshark("-D")))
    assert any("CAN_SOCKETCAN" in line for line in packets_of(tshark("-i", "canfdcom", "-L")))


@pytest.mark.parametrize("options", [{"device": "can232", "mode": "fixed13"}, {}], ids=str)
def test_tshark_captures_and_nothing_is_sent(tshark, keep, options):
    server = keep(Server())
    running = capture(tshark, 30, port=server.url, **options)
    converter = keep(server.accept())
    converter.write(10 * encoded("fixed13"))
    assert packets_of(running) == 10 * PACKETS
    assert "canfdcom-extcap" not in running.err
    assert converter.unread() == b""


def test_the_capture_filter_is_a_list_of_ids(tshark, keep):
    server = keep(Server())
    Path("unit.toml").write_text('[conversion]\nmode = "usbcan"\n')
    running = capture(tshark, 2, "-f", "700-7FF", port=server.url, profile=Path.cwd() / "unit.toml")
    keep(server.accept()).write(2 * encoded("usbcan"))
    assert packets_of(running) == 2 * PACKETS[2:]


@pytest.mark.parametrize(
    "options, reason",
    [
        ({"port": "/nonexistent"}, "/nonexistent"),
        ({"port": "/nonexistent", "baud": "fast"}, "--baud"),
        ({}, "no port is given"),
    ],
    ids=str,
)
def test_tshark_ends_with_the_reason_for_a_failure(tshark, options, reason):
    running = capture(tshark, 1, **options)
    running.wait()
    assert reason in running.err


def started(keep, *flags):
    """As Wireshark's dialog does it, with the fields that were left empty."""
    words = ["--capture", "--extcap-interface", "canfdcom", "--fifo", "out.pcapng"]
    return keep(Running.tool("extcap", *words, "--mode", "unset", "--baud", "", *flags))


@pytest.mark.parametrize("flags", [[], ["--acknowledge"]], ids=["silent", "acknowledging"])
def test_a_usb_can_a_that_was_just_plugged_in_is_set_up(plug_in, keep, flags):
    adapter = plug_in(UsbCanA())
    extcap = started(keep, "--port", adapter.port, "-d", "usb-can-a", "--bitrate", "500k", *flags)
    until(lambda: adapter.joined)
    assert (extcap.stop(signal.SIGTERM), extcap.err) == (0, "")
    assert (adapter.joined, adapter.frames) == ([(500_000, not flags)], [])


def test_tshark_opens_an_slcan_adapter_in_silence_and_closes_it(plug_in, tshark, keep):
    adapter = plug_in(WeAct(deaf=0.3))
    keep(BusyBus(adapter, 250_000, b"t701105\r"))
    running = capture(tshark, 3, port=adapter.port, mode="slcan", bitrate="250k")
    assert packets_of(running) == 3 * PACKETS[2:]
    until(lambda: not adapter.is_open)
    assert (adapter.joined, adapter.frames) == ([(250_000, True)], [])


def test_a_rate_that_the_adapter_lacks_is_a_failure(plug_in, keep):
    adapter = plug_in(Canable())
    extcap = started(keep, "--port", adapter.port, "--mode", "slcan", "--bitrate", "83.333k")
    assert (extcap.wait(), adapter.joined) == (3, [])


def test_damage_is_reported_at_the_end_and_stdin_is_not_read(keep):
    server = keep(Server())
    extcap = started(keep, "--port", server.url, "--device", "usb-can-a")
    extcap.send("123#11")
    converter = keep(server.accept())
    converter.write(encoded("usbcan") + b"\x01\x02" + encoded("usbcan"))

    def count_packets():
        done = subprocess.run(
            ["capinfos", "-Trc", "out.pcapng"], capture_output=True, timeout=PATIENCE
        )
        return done.stdout.split()[-1:]

    until(lambda: count_packets() == [b"6"])
    assert extcap.stop(signal.SIGTERM) == 1
    assert "skipped 2 bytes" in extcap.err and "6 frames" in extcap.err
    assert converter.unread() == b""


def test_wireshark_can_check_a_filter_and_state_its_version():
    check = ["--extcap-interface", "canfdcom", "--extcap-capture-filter"]
    assert run("extcap", *check, "581,700-77F").out == ""
    assert "'tcp port 80'" in run("extcap", *check, "tcp port 80").out
    assert "{value=canfdcom}" in run("extcap", "--extcap-interfaces", "--extcap-version=4.2").out
