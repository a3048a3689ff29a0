"""What only the programs for Windows do. Run by .ci/wine, on the unpacked ZIP."""

import itertools
import json
import os
import random
import re
import shutil
import subprocess
import termios
from pathlib import Path

import can
import pytest
from harness import DATA, PATIENCE, ROOT, command, run
from installed import PAGES, TOOLS
from relays import Device, Running, Wire, assert_same, in_background, log_of, numbered, until

PROGRAMS = Path(os.environ["CANFDCOM_PROGRAMS"])
LINUX = Path(os.environ["CANFDCOM_LINUX_BUILD"]) / "bin"
DOS_DEVICES = Path(os.environ["WINEPREFIX"]) / "dosdevices"
NUMBERS = itertools.count(40)


@pytest.fixture
def com(keep):
    """com(path) gives a pseudo-terminal a COM number."""
    links = []

    def com(path, number=None):
        number = number or next(NUMBERS)
        links.append(DOS_DEVICES / f"com{number}")
        links[-1].symlink_to(Path(path).absolute())
        return f"COM{number}"

    yield com
    for link in links:
        link.unlink()


@pytest.fixture
def cable(keep, com):
    """Two COM ports that are joined."""
    socat = keep(Running(["socat", "-d", "-d", "pty,rawer,link=a", "pty,rawer,link=b"]))
    socat.wait_for("starting data transfer loop")
    return com("a"), com("b")


class Console:
    """A terminal, which Wine gives to a Windows program as its console."""

    def __init__(self):
        far, self.terminal = os.openpty()
        self.screen = Wire(far)
        self.program = None

    def start(self, *words):
        env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", "CANFDCOM_NO_STAND_IN": "1"}
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], self.terminal)
        self.program = subprocess.Popen(command(*words), **streams, env=env)
        return self.program

    def close(self):
        if self.program:
            self.program.kill()
            self.program.wait()
        os.close(self.terminal)
        self.screen.close()


@pytest.fixture
def console(keep):
    return keep(Console())


def test_the_zip_holds_the_manual_the_licences_and_the_samples():
    assert re.fullmatch(r"canfdcom-[\d.]+-windows-x64", PROGRAMS.name)
    assert sorted(path.stem for path in PROGRAMS.glob("*.exe")) == TOOLS
    for page in PAGES:
        assert 'id="NAME"' in (PROGRAMS / "manual" / f"{page}.html").read_text()
    assert "LESSER GENERAL PUBLIC" in (PROGRAMS / "licenses" / "libserialport.txt").read_text()
    assert "Mark Adler" in (PROGRAMS / "licenses" / "zlib.txt").read_text()
    assert (PROGRAMS / "LICENSE").read_text() == (ROOT / "LICENSE").read_text()
    assert (PROGRAMS / "examples" / "samples" / "terminal.log").exists()
    completion = (PROGRAMS / "canfdcom.ps1").read_text()
    assert [tool for tool in TOOLS if f"'{tool.removeprefix('canfdcom-')}'" not in completion] == []


def test_the_programs_need_only_what_windows_has_and_what_lies_beside_them():
    system = {"kernel32", "msvcrt", "ntdll", "ws2_32", "advapi32", "setupapi", "cfgmgr32"}
    for program in [*PROGRAMS.rglob("*.exe"), *PROGRAMS.rglob("*.dll")]:
        headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", program], text=True)
        needed = {name.lower() for name in re.findall(r"DLL Name: (\S+)\.dll", headers)}
        assert "kernel32" in needed
        assert needed - system - {path.stem for path in program.parent.glob("*.dll")} == set()


@pytest.mark.parametrize("path", sorted(DATA.glob("captures/*-way/*")), ids=lambda path: path.name)
def test_a_capture_is_decoded_as_on_linux(path):
    words = [LINUX / "canfdcom-decode", path]
    on_linux = subprocess.run(words, capture_output=True, env={"TZ": "UTC"}, check=True)
    assert run("decode", path).raw == on_linux.stdout


def test_a_clock_that_was_never_set_is_read_east_of_greenwich():
    """Windows has no local time before 1970, which this is in UTC."""
    log = b"[1970-01-01 00:00:05.250] AA C1 23 01 11 55\n[1970-01-01 09:00:00.000] AA C0 01 00 55\n"
    words = command("decode", "-m", "usbcan")
    env = {**os.environ, "TZ": "CST-8"}
    on_windows, on_linux = (
        subprocess.check_output([program, *words[1:]], input=log, env=env)
        for program in (words[0], LINUX / "canfdcom-decode")
    )
    assert on_windows == on_linux and b"(0000032394.750000) can0 001#" in on_windows


def test_binary_passes_stdin_and_stdout_untouched():
    frame = "00A#0D0A1A0A0D00FF1A"
    raw = run("encode", "-m", "fixed13", "--to", "bin", frame).raw
    assert raw.hex() == "080000000a0d0a1a0a0d00ff1a"
    assert run("decode", "-m", "fixed13", "--to", "compact", stdin=raw).raw == f"{frame}\n".encode()


def test_chinese_file_names_and_wildcards(keep):
    Path("日志").mkdir()
    shutil.copy(DATA / "captures" / "two-way" / "sscom.txt", "日志/串口 记录.txt")
    result = run("decode", "日志\\*.txt")
    assert result.status == 0 and "串口 记录.txt: detected --mode usbcan" in result.err


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "ascii"])
def test_the_bridge_reads_text_as_powershell_pipes_it(keep, com, encoding):
    device = keep(Device())
    text = "123#11\r\n123#22\r\n".encode(encoding)
    assert run("bridge", "-m", "usbcan", "--linger", 0, com("port"), stdin=text).status == 0
    device.expect("AA C1 23 01 11 55  AA C1 23 01 22 55")


@pytest.mark.parametrize("name, number", [("COM3", 3), ("com12", 12), (r"\\.\COM12", 12)])
def test_every_spelling_of_a_port(start, keep, com, name, number):
    device = keep(Device())
    com("port", number)
    bridge = start("bridge -m usbcan -b 921600", name)
    assert f"{name} at 921600 8N1" in bridge.err
    device.write("AA C1 23 01 11 55")
    assert bridge.receive() == ["123#11"]
    assert bridge.stop() == 0


def test_ports_are_listed_as_windows_registers_them(keep):
    entry = [r"HKLM\HARDWARE\DEVICEMAP\SERIALCOMM", "/v", r"\Device\Test", "/f"]
    subprocess.run(["wine", "reg", "add", *entry, "/d", "COM77"], check=True)
    try:
        assert "COM77" in [
            json.loads(line)["path"] for line in run("config", "ports", "--json").lines
        ]
        assert "COM77" in run("bridge", "COM250").err
        assert "COM77" in run("bridge", "--complete", "COM7").lines
    finally:
        subprocess.run(["wine", "reg", "delete", *entry], check=True)


@pytest.mark.parametrize(
    "mode, latency, warns",
    [("transparent-id", 16, True), ("transparent-id", 1, False), ("usbcan", 16, False)],
)
def test_an_ftdi_adapter_that_hides_the_gaps_gets_a_warning(start, keep, com, mode, latency, warns):
    keep(Device())
    port = com("port")
    adapter = r"HKLM\SYSTEM\CurrentControlSet\Enum\FTDIBUS\VID_0403+PID_6001+A1A"
    add = ["wine", "reg", "add", rf"{adapter}\0000\Device Parameters", "/f", "/v"]
    subprocess.run([*add, "PortName", "/d", port], check=True)
    try:
        subprocess.run([*add, "LatencyTimer", "/t", "REG_DWORD", "/d", str(latency)], check=True)
        assert ("Latency Timer" in start(f"bridge -m {mode}", port.lower()).err) == warns
    finally:
        subprocess.run(["wine", "reg", "delete", adapter, "/f"], check=True)


def test_a_missing_port_suggests_the_driver():
    result = run("bridge", "COM250")
    assert result.status == 3 and "COM250: no such port" in result.err and "CH340" in result.err


def test_a_port_in_place_of_a_file_is_noticed(keep):
    Path("fw.bin").write_bytes(b"\0")
    assert run("flash", "fw.bin", "COM250").status == 2


@pytest.mark.parametrize("ends", ["pty:link", "listen://0 can0", "listen://0 slcan:pty:link"])
def test_what_windows_lacks_is_refused_with_the_alternative(ends):
    result = run("bridge", "-m", "usbcan", *ends.split(), env={"CANFDCOM_NO_STAND_IN": "1"})
    assert result.status == 2 and "Windows has no" in result.err
    assert "slcan:listen://3333 as socket://localhost:3333" in result.err


def test_python_can_reaches_the_bridge_over_a_socket(start, keep, com):
    device = keep(Device())
    bridge = start("bridge -m usbcan", com("port"), "slcan:listen://0")
    url = f"socket://localhost:{bridge.tcp_port}"
    with can.Bus(interface="slcan", channel=url, sleep_after_open=0) as bus:
        bus.send(can.Message(arbitration_id=0x123, is_extended_id=False, data=b"\x11"))
        device.expect("AA C1 23 01 11 55")
        device.write("AA C1 56 04 22 55")
        message = bus.recv(PATIENCE)
    assert (message.arbitration_id, message.data) == (0x456, b"\x22")


def test_100_000_frames_pass_a_com_port_each_way(start, keep, com):
    frames, raw = numbered(100_000)
    device = keep(Device())
    bridge = start("bridge -m usbcan -b 2000000", com("port"), stdin=keep(log_of(frames)))

    def write_in_step():
        """A real line is slower than the bridge, but a pseudo-terminal has no speed."""
        for first in range(0, len(frames), 1000):
            device.write(raw[9 * first : 9 * (first + 1000)])
            received.extend(bridge.receive(1000))

    received = []
    writer = in_background(write_in_step)
    assert device.read(len(raw)) == raw
    writer.join()
    assert_same(received, frames)
    assert bridge.counters("from") == bridge.counters("to") == {"frames": len(frames)}


def test_an_adapter_that_is_unplugged_is_opened_again(start, keep, com):
    device = keep(Device())
    bridge = start("bridge -m usbcan", com("port"))
    device.close()
    bridge.wait_for("link lost: the device is gone")
    device = keep(Device())
    bridge.wait_for("reconnected")
    bridge.send("123#11")
    device.expect("AA C1 23 01 11 55")


@pytest.mark.parametrize("mode", ["fixed13", "usbcan", "slcan"])
def test_the_bridge_and_the_emulator_talk_over_com_ports(start, cable, mode):
    emulator = start(f"emulate -m {mode} --gap 500", cable[0])
    bridge = start(f"bridge -m {mode}", cable[1])
    for sender, receiver in (bridge, emulator), (emulator, bridge):
        sender.send("1ABCDEF0#0D0A1A00FF1113")
        assert receiver.receive() == ["1ABCDEF0#0D0A1A00FF1113"]


def test_the_emulated_hub_is_provisioned_and_keeps_its_state(start, cable):
    # Wine cannot set parity on a pseudo-terminal.
    profile = Path("hub.toml")
    profile.write_text((DATA / "profiles" / "modbus-hub.toml").read_text().replace("even", "none"))
    for verb in "apply", "diff":
        hub = start("emulate -d modbus-hub --state 状态.json --gap 500", cable[0])
        result = run("config", verb, profile, cable[1], "--timeout", 9000)
        assert result.status == 0, result.err
        assert hub.stop() == 0


def test_an_image_is_flashed_to_lrzsz(keep, com):
    image = random.Random(1).randbytes(40_000)
    Path("固件.bin").write_bytes(image)
    Path("device").mkdir()
    device = keep(Device())
    flash = keep(Running.tool("flash", "--yes", com("port"), "固件.bin"))
    flash.wait_for("waiting")
    # rb must not take the pseudo-terminal for its own, and change its settings.
    line = ["socat", "FD:0", "SYSTEM:cd device && rb -q"]
    keep(Running(line, stdin=device.descriptor))
    assert flash.wait() == 0, flash.err
    assert [path.read_bytes() for path in Path("device").iterdir()] == [image]


def test_tshark_reads_what_extcap_writes(keep, com):
    device = keep(Device())
    words = ["--extcap-interface", "canfdcom", "--capture", "--fifo", "bus.pcapng"]
    keep(Running.tool("extcap", *words, "--port", com("port"), "--mode", "usbcan"))

    def has_arrived():
        device.write("AA C1 23 01 11 55")
        fields = ["tshark", "-r", "bus.pcapng", "-T", "fields", "-e", "can.id", "-e", "data.data"]
        return subprocess.run(fields, capture_output=True).stdout.startswith(b"291\t11\n")

    until(has_arrived)


def test_a_console_gets_the_progress_bar(keep, com, console):
    Path("fw.bin").write_bytes(bytes(4096))
    device = keep(Device())
    console.start("flash", "--yes", "--protocol", "xmodem", com("port"), "fw.bin")
    console.screen.read_until(b"waiting")
    device.write(b"C")
    device.read(133)
    device.write(b"\x06")
    console.screen.read_until(b"left")


def test_frames_are_typed_at_a_console_until_ctrl_z(console):
    subprocess.run(["stty", "susp", "undef"], stdin=console.terminal, check=True)
    encode = console.start("encode", "-m", "usbcan")
    until(lambda: not termios.tcgetattr(console.terminal)[3] & termios.ICANON)
    console.screen.write(b"123#EE\r")
    console.screen.read_until(b"55")
    console.screen.write(b"\x1a\r")
    assert encode.wait(PATIENCE) == 0


def test_a_console_gets_colours(console):
    Path("记录.txt").write_text("AA C1 23 01 11 55\n")
    assert console.start("decode", "--to", "table", "记录.txt").wait(PATIENCE) == 0
    shown = console.screen.read_until(b"123")
    assert "记录.txt" in shown.decode() and re.search(rb"\[[\d;]+m", shown)
