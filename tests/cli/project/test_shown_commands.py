"""The commands that --help and the documents show without a `$`, most of them for real hardware."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import BIN, DATA, ROOT, run
from installed import TOOLS
from relays import Device, Running, until
from transcripts import DOCUMENTS, blocks_of, plain_commands_of
from usage import helps_of

SAMPLES = {
    "can232.toml": "profiles/can232-slave.toml",
    "hub.toml": "profiles/modbus-hub.toml",
    "seen.txt": "captures/two-way/arrows.txt",
    "session.txt": "bridge-capture-1.txt",
    "slave.toml": "profiles/can232-slave.toml",
    "terminal.log": "captures/two-way/sscom.txt",
    "unit.toml": "profiles/usb-can-a.toml",
    "units/1.toml": "profiles/modbus-hub.toml",
    "commands.toml": "commands/format-1.toml",
}
TEXTS = {
    "analyser.csv": "Time [s],Value\n0.001,0x11\n0.002,0x22\n0.003,0x01\n0.004,0x23\n",
    "bus.log": "(1.0) can0 123#11\n",
    "drive.log": "(1.0) can0 123#11\n",
    "canfdcom.toml": 'device = "canfdcom"\n[can]\nbitrate = "250k"\n',
    "firmware.bin": "\0\1",
    "firmware.hex": ":020000000001FD\n:00000001FF\n",
    "units.csv": "unit,port,label\n1,unplugged1,left\n2,unplugged2,right\n",
    "known.log": "123#1122\n0CF00400#F07D8A4C1A00F48A\n701#05\n",
    "unit.at": "AT\n",
}
ASKING = {"canfdcom-config", "canfdcom-flash"}
END_OF_INPUT = b"\x04"
# No real port, bus or host is touched.
STAND_INS = {
    r"/dev/\S*(\S)|\bCOM(\d+)|tcp://\S+": r"unplugged\1\2",
    r"listen://\d+": "listen://0",
    r"pty:/tmp/": "pty:",
    r"\bv?can0$": "-",
}


def start_line(line, **streams):
    return Running(
        ["env", f"PATH={BIN}:{os.environ['PATH']}", "bash", "-c", f"exec {line}"], **streams
    )


def lay_out_files():
    Path("units").mkdir(exist_ok=True)
    shutil.copytree(ROOT / "examples" / "samples", ".", dirs_exist_ok=True)
    for name, sample in SAMPLES.items():
        shutil.copy(DATA / sample, name)
    for name, text in TEXTS.items():
        Path(name).write_text(text)


@pytest.mark.parametrize("tool", TOOLS)
def test_a_command_works_or_fails_only_for_lack_of_its_port(keep, tool):
    examples = [
        block
        for text in helps_of(tool).values()
        for block in re.findall(r"\n(?:Examples|Common jobs):\n((?:.+\n)*)", text)
    ]
    shown = [line for path in DOCUMENTS for line in plain_commands_of(path)]
    text = "\n".join([*examples, *shown])
    lines = sorted(set(re.findall(rf"(?m)(?:^ *|\| ?|\$\()({tool} [^')\n]*)", text)))
    assert lines
    for number, line in enumerate(lines):
        for real, stand_in in STAND_INS.items():
            line = re.sub(real, stand_in, line)
        lay_out_files()
        user = keep(Device(f"terminal-{number}"))
        subprocess.run(["stty", "sane", "rows", "24", "cols", "80"], stdin=user.near, check=True)
        user.write(b"y\n" if tool in ASKING else END_OF_INPUT)
        program = keep(start_line(line, stdin=user.near, stdout=user.near))
        until(lambda: program.process.poll() is not None or "ready" in program.err)
        status = program.stop()
        lacks_port = status == 3 and re.search(r"unplugged\w*: no such port", program.err)
        assert status == 0 or lacks_port, f"{line}\n{program.err}"


def test_the_hardware_check_can_be_practised_on_the_emulator(keep):
    document = ROOT / "docs" / "hardware-check.md"
    (profile,) = (body for _, body in blocks_of(document) if body.startswith("device ="))
    Path("unit.toml").write_text(profile)
    practice, *steps = (line for line in plain_commands_of(document) if "canfdcom-" in line)
    converter = keep(start_line(practice.partition("| ")[2]))
    converter.wait_for("ready")
    for line in steps:
        step = keep(start_line(line.replace("/dev/ttyUSB0", "practice")))
        if "receive.txt" in line:
            step.wait_for("ready")
            converter.send("181#0BB8")
            assert step.receive() == ["181#0BB8"]
            step.stop()
        assert step.wait() == 0, f"{line}\n{step.err}"
    sent = ["123#1122", "1ABCDEF0#AA55AA55AA55AA55", "456#"]
    assert converter.receive(3) == sent
    assert run("decode", "--to", "compact", "receive.txt").lines == ["181#0BB8"]
    assert run("decode", "--to", "compact", "transmit.txt").lines == sent
