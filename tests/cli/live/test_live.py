"""--to live in the bridge and in decode, on a real terminal emulator and on a bare terminal."""

import os
import re
import shlex
import subprocess
import termios
import time
from pathlib import Path

import pytest
from harness import PATIENCE, ROOT, command, run
from relays import Device, Running, Wire, in_background, numbered, until


class Tmux:
    """A shell in a terminal of 80 by 24."""

    def __init__(self):
        self("-f", "/dev/null", "new-session", "-d", "-x", 80, "-y", 24, "PS1='$ ' sh")

    def __call__(self, *words):
        environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        words = ["tmux", "-S", "tmux.socket", *map(str, words)]
        return subprocess.check_output(words, text=True, timeout=PATIENCE, env=environment)

    def type(self, line):
        self("send-keys", "-l", line + "\r")

    def wait_for(self, pattern, *flags):
        """Returns the screen once it matches. With -e, it has the escape sequences of styles."""
        deadline = time.monotonic() + PATIENCE
        while not re.search(pattern, screen := self("capture-pane", "-p", *flags), re.MULTILINE):
            assert time.monotonic() < deadline, screen
            time.sleep(0.02)
        return screen

    def modes(self):
        return self("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}").split()

    def close(self):
        self("kill-server")


@pytest.fixture
def tmux(keep):
    tmux = keep(Tmux())
    tmux.wait_for(r"^\$$")
    tmux.type("echo before")
    tmux.wait_for(r"^before\n\$$")
    return tmux


def usbcan(*frames):
    return run("encode", "-m", "usbcan", "--to", "bin", *frames).raw


@pytest.fixture(params=["bridge", "decode"])
def watching(request, keep, tmux):
    """The tool in tmux, and the wire that brings it bytes."""
    if request.param == "bridge":
        wire = keep(Device())
        words = command("bridge", "-m", "usbcan", "--to", "live", "port")
    else:
        os.mkfifo("fifo")
        wire = keep(Wire(os.open("fifo", os.O_RDWR)))
        words = command("decode", "-m", "usbcan", "--from", "bin", "--to", "live", "fifo")
    Path("tool").write_text("exec " + shlex.join(words))
    tmux.type("sh tool")
    tmux.wait_for("^ID +DIR +COUNT")
    return tmux, wire


def test_rows_are_sorted_and_a_silent_one_fades(watching):
    tmux, wire = watching
    wire.write(usbcan("18FEF100#0102030405060708", "701#7F", "080#", "701#05"))
    screen = tmux.wait_for(r"^701 +2 .* 1  05$")
    assert [row.split()[0] for row in screen.splitlines()[2:5]] == ["080", "701", "18FEF100"]
    assert "8  01 02 03 04 05 06 07 08" in screen
    assert re.match(r"\d+ frames/s +bus load \S+ +serial load \S+ +0 faults", screen)
    tmux.wait_for(r"[\[;]2m\S*080", "-e")


def test_a_byte_that_changes_stands_out(watching):
    tmux, wire = watching
    frames = usbcan("123#AA00BB", "123#AA01BB")

    def is_marked():
        wire.write(frames)
        return re.search("AA \x1b\\[7m\\S*0[01]\x1b\\S* BB", tmux("capture-pane", "-pe"))

    until(is_marked)


def test_it_follows_a_resize_and_counts_the_rows_that_do_not_fit(watching):
    tmux, wire = watching
    wire.write(usbcan(*(f"{number:03X}#1122334455667788" for number in range(40))))
    tmux.wait_for("more rows do not fit")
    tmux("resize-window", "-x", 100, "-y", 50)
    assert "do not fit" not in tmux.wait_for("^027 .* 77 88$")
    tmux("resize-window", "-x", 55, "-y", 10)
    screen = tmux.wait_for(r"^000 .* 11 22 33 \.\.$")
    hidden = int(re.search(r"(\d+) more rows do not fit", screen)[1])
    assert hidden + len(re.findall(r"^0\w\w ", screen, re.MULTILINE)) == 40


def test_ctrl_c_gives_the_terminal_back_and_then_shows_the_messages(watching):
    tmux, wire = watching
    wire.write(usbcan("123#11") + b"\x01\x02" + usbcan("124#22", "125#33"))
    assert "1 fault" in tmux.wait_for(r"^125 [\s\S]*skipped 2 bytes")
    tmux("send-keys", "C-c")
    screen = tmux.wait_for(r"^before[\s\S]*skipped 2 bytes[\s\S]*^\$$")
    assert "COUNT" not in screen
    assert tmux.modes() == ["0", "1", "1"]


@pytest.mark.parametrize("watching", ["bridge"], indirect=True)
def test_a_typed_frame_is_sent_and_marked(watching):
    tmux, wire = watching
    tmux.type("601#40")
    wire.expect(usbcan("601#40"))
    assert "frames/s" in tmux.wait_for("^601 +TX +1 ").splitlines()[0]


def test_values_are_shown_and_a_frame_is_typed_by_name(keep, tmux):
    device = keep(Device())
    dbc = ROOT / "examples" / "samples" / "machine.dbc"
    tmux.type(shlex.join(command("bridge", "-m", "usbcan", "--dbc", dbc, "--to", "live", "port")))
    tmux.wait_for("frames/s")
    device.write(usbcan("351#0209FEC04102"))
    tmux.wait_for(r"^351 .*\n  Battery  Voltage=52.1 V .* Temperature=25 .*\n +State=2 \(Disch")
    tmux.type("Drive(Speed=9999,Mode=Run)")
    tmux.wait_for("not sent: .* is outside its range")
    tmux.type("Drive(Speed=-12.5,Mode=Run)")
    device.expect(usbcan("201#83FF0128"))
    tmux.wait_for(r"^201 +TX +1 .*\n  Drive  Speed=-12.5 rpm")


def test_a_file_leaves_its_table_with_the_periods_of_its_log(tmux):
    lines = (f"09:00:00.{tenth}00 RX AA C1 01 07 0{tenth} 55\n" for tenth in range(5))
    Path("log").write_text("".join(lines))
    tmux.type(shlex.join(command("decode", "-m", "usbcan", "--to", "live", "log")))
    assert "before" in tmux.wait_for(r"^701 +5 +100\.0 +1  04$")


@pytest.mark.parametrize("words", ["bridge -m usbcan --to live pty:port", "decode --to live"])
def test_it_needs_a_terminal(keep, words):
    result = run(*words.split())
    assert (result.status, result.out) == (2, "")
    assert "needs a terminal" in result.err


def bridge_on(terminal, *flags):
    words = ["-m", "usbcan", "--to", "live", *flags, "port"]
    bridge = Running.tool("bridge", *words, stdout=terminal.near)
    bridge.wait_for("ready")
    return bridge


def test_a_terminal_that_has_stopped_costs_no_frame(keep):
    device, terminal = keep(Device()), keep(Device("terminal"))
    termios.tcflow(terminal.near, termios.TCOOFF)
    bridge = keep(bridge_on(terminal, "--count", 100_000))
    device.write(numbered(100_000)[1])
    termios.tcflow(terminal.near, termios.TCOON)
    assert bridge.wait() == 0
    assert bridge.counters("from") == {"frames": 100_000}


def test_it_redraws_20_times_a_second_at_most_and_never_when_idle(keep):
    device, terminal = keep(Device()), keep(Device("terminal"))
    began = time.monotonic()
    bridge = keep(bridge_on(terminal))
    output = bytearray()

    def talk():
        for _ in range(300):
            device.write("AA C1 23 01 11 55")
            time.sleep(0.001)

    talker = in_background(talk)
    while talker.is_alive() or b" 300 " not in output:
        output += terminal.read(1)
    assert output.count(b"frames/s") <= 1 + 20 * (time.monotonic() - began)

    def had_a_quiet_spell():
        before = bridge.status("voluntary_ctxt_switches")
        terminal.unread()
        time.sleep(1.2)  # longer than any of the view's timers takes to repeat
        return before == bridge.status("voluntary_ctxt_switches")

    until(had_a_quiet_spell)


def test_keys_scroll_pause_and_filter(watching):
    tmux, wire = watching
    wire.write(usbcan(*(f"{number:03X}#11" for number in range(42))))
    assert "Up/Down: scroll" in tmux.wait_for(r"^000 +1 +- +\ds +1  11$[\s\S]*0 above")
    tmux("send-keys", "Down", "Down", "Down", "Up")
    assert "^[" not in tmux.wait_for(r"DATA\n002 [\s\S]* 2 above")
    tmux("send-keys", "End")
    tmux.wait_for(r"^029 .*\n.* 0 below")
    tmux("send-keys", "Space")
    tmux.wait_for("PAUSED")
    wire.write(usbcan("010#22"))
    tmux.type("/010-011")
    tmux.wait_for(r"DATA\n010 .* 11\n011 .*\n$")
    tmux("send-keys", "Space")
    tmux.wait_for(r"^010 +2 .* [1-9]s +1  22$")
    tmux("send-keys", "C-c")
    tmux.wait_for(r"^\$$")
    tmux.type("echo the echo is back")
    tmux.wait_for(r"^\$ echo the echo is back$")


def test_typing_works_beside_send_and_a_mistake_is_no_fault(keep, tmux):
    device = keep(Device())
    flags = "-m fixed69 --send 701#05 --every 1h --to live port slcan:listen://0".split()
    tmux.type(shlex.join(command("bridge", *flags)))
    tmux.wait_for("^701 +TX ")
    device.read(69)
    tmux.type("601#4")
    assert "0 faults" in tmux.wait_for("'601#4' was not sent")
    frame = "601##1" + bytes(range(64)).hex()
    tmux.type(frame + "x\x7f")
    device.expect(run("encode", "-m", "fixed69", "--to", "bin", frame).raw)
    tmux.wait_for(r"^601 +TX .* 64  00 01 .* 07\n +08 [\s\S]* 3E 3F$")
    tmux("send-keys", "C-c")
    tmux.wait_for("to CAN: 2 frames$")
