"""The installed completions, in bash, zsh and fish."""

import json
import subprocess

import pytest
from harness import BUILD, run
from installed import TOOLS
from shells import SETUP, Shell
from usage import commands_in, flags_in, helps_of


@pytest.fixture(scope="module", params=SETUP)
def shell(request, tmp_path_factory):
    prefix, home = tmp_path_factory.mktemp("prefix"), tmp_path_factory.mktemp("home")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", prefix], check=True)
    for name in ("unit.toml", "with space.bin", "link"):
        (home / name).touch()
    shell = Shell(request.param, prefix, home)
    yield shell
    shell.close()


@pytest.mark.parametrize("tool", TOOLS)
def test_every_flag_and_command_in_the_help_is_offered(shell, tool):
    for commands, text in helps_of(tool).items():
        line = " ".join([tool, *commands, ""])
        assert flags_in(text) - shell.offered(line + "-") == set()
        if commands_in(text):
            assert set(commands_in(text)) - shell.offered(line) == set()


@pytest.mark.parametrize(
    "typed, added",
    [
        ("config rep", "lay "),
        ("config apply --dry", "-run "),
        ("config defaults -d modb", "us-hub "),
        ("config check unit.toml un", "it.toml "),
        ("config apply unit.toml /dev/null tc", "p://"),
        ("decode --mode fixed6", "9 "),
        ("decode --mode=fixed6", "9 "),
        ("decode --to pc", "apng "),
        ("decode --explain un", "it.toml "),
        ("decode --profile=un", "it.toml "),
        ("decode --mode un", ""),
        ("decode --id un", ""),
        ("decode -p 'with space.bin' -m sl", "can "),
        ("encode -d modbus-hub -m m", "odbus-hub "),
        ("bittiming 12", "5k "),
        ("bittiming --data-bitrate 4", "M "),
        ("bridge --bitrate 80", "0k "),
        ("bridge --device=usb-can-a -b 12", "28800 "),
        ("bridge pt", "y:"),
        ("bridge pty:lin", "k "),
        ("bridge -m fixed13 tcp://127.0.0.1:1 sl", "can:"),
        ("emulate pty:link slcan:lis", "ten://"),
        ("flash ./lin", "k "),
        ("flash link wi", "th\\ space.bin "),
    ],
)
def test_tab(shell, typed, added):
    assert shell.completed(f"canfdcom-{typed}") == f"canfdcom-{typed}{added}"


def test_every_device_and_mode_is_offered(shell):
    devices = [json.loads(line) for line in run("config", "devices", "--json").lines]
    assert len(devices) >= 5
    assert {device["name"] for device in devices} <= shell.offered("canfdcom-bridge -d ")
    modes = {mode for device in devices for mode in device["modes"]}
    assert modes | {"slcan"} <= shell.offered("canfdcom-emulate -m ")


def test_the_serial_ports_of_this_machine_are_offered(shell):
    ports = [json.loads(line)["path"] for line in run("config", "ports", "--json").lines]
    if not ports:
        pytest.skip("there is no serial port")
    assert set(ports) <= shell.offered("canfdcom-bridge ")
