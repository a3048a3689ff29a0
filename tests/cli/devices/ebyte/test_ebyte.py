"""The ECAN-401 and the E810, against converters written from their manuals, and the emulator."""

import threading
import tomllib
from pathlib import Path

import pytest
from at_peers import Ebyte
from config_peers import Peer
from harness import PATIENCE, run
from provisioning import PATIENT, check, config, outcomes, write_profile
from relays import Running, Wire

pytestmark = pytest.mark.usefixtures("keep")

DEVICES = ["ecan-401", "e810"]
PROFILE = '[serial];baud = 9600;[can];bitrate = "500k";id = 0x7DF;[conversion];mode = "fixed13"'


@pytest.mark.parametrize("device, last", [("ecan-401", "AT+EXAT"), ("e810", "AT+REBT")])
def test_apply_writes_what_differs_and_then_nothing(device, last):
    path = write_profile(device, PROFILE)
    with Ebyte(e810=device == "e810") as unit:
        first = config("apply", path, unit.port, "--json", *PATIENT)
        assert unit.commands[-1] == last
        second = config("apply", path, unit.port, "--json", *PATIENT)
    assert unit.written() == ["AT+CAN=500,7DF,NDTF", "AT+MODE=PROTOL", "AT+UART=9600,8,1,NONE,NFC"]
    assert (first.status, set(outcomes(first).values())) == (0, {"verified"})
    assert (second.status, set(outcomes(second).values())) == (0, {"unchanged"})
    assert (unit.commands[-1], unit.on_bus) == (last, b"")
    assert {"power-cycle" in result.err for result in (first, second)} == {last == "AT+EXAT"}


def test_the_further_settings_of_the_ecan_401():
    text = '[can];extended = true;[conversion];direction = "to-can";head = 0xFF;tail = 0x55'
    with Ebyte() as unit:
        assert config("apply", write_profile("ecan-401", text), unit.port, *PATIENT).status == 0
    assert unit.written() == ["AT+CAN=100,70,EDTF", "AT+DIRECTION=UART-CAN", "AT+UDMHT=FF,55"]


@pytest.mark.parametrize("device", DEVICES)
def test_read(device):
    with Ebyte(e810=device == "e810") as unit:
        unit.values["MODE"] = "MODBUS"
        text = config("read", "-d", device, unit.port, *PATIENT).out
    assert tomllib.loads(text)["can"] == {"bitrate": "100k", "extended": False, "id": 0x70}
    assert "Its mode is MODBUS" in text
    assert config("check", "-", stdin=text).status == 0


def test_a_character_format_that_the_set_does_not_know_is_not_overwritten():
    with Ebyte() as unit:
        unit.values["UART"] = "115200,8,1,EVEN,NFC"
        result = config("apply", write_profile("ecan-401", "serial.baud = 9600"), unit.port)
    assert (result.status, unit.written(), unit.commands[-1]) == (3, [], "AT+EXAT")


def test_an_e810_that_fails_before_its_restart_says_so():
    def refuse_the_mode(line, answer):
        return "\r\n+ERR=-2\r\n" if line == "AT+MODE" else answer

    with Ebyte(e810=True, corrupt=refuse_the_mode) as unit:
        result = config("apply", write_profile("e810", PROFILE), unit.port, *PATIENT)
    assert (result.status, unit.written()) == (3, ["AT+CAN=500,7DF,NDTF"])
    assert "not in effect yet; apply the profile again" in result.err


def test_read_prints_the_rest_of_a_unit_with_even_parity():
    with Ebyte() as unit:
        unit.values["UART"] = "9600,8,1,EVEN,NFC"
        result = config("read", "-d", "ecan-401", unit.port)
    assert (result.status, tomllib.loads(result.out)["can"]["bitrate"]) == (0, "100k")
    assert "9600,8,1,EVEN,NFC" in result.out and "cannot read" in result.err


@pytest.mark.parametrize("words", ["read -d ecan-401 {}", "apply unit.toml {} no-such-port"])
def test_ctrl_c_leaves_command_mode(keep, words):
    asked = threading.Event()

    def keep_waiting(line, answer):
        if line != "AT+MODE?":
            return answer
        asked.set()
        return ""

    write_profile("ecan-401", PROFILE)
    with Ebyte(corrupt=keep_waiting) as unit:
        tool = keep(Running.tool("config", *words.format(unit.port).split(), *PATIENT))
        assert asked.wait(PATIENCE)
        assert tool.stop() == 3
    assert (unit.in_command_mode, unit.on_bus) == (False, b"")
    assert "interrupted" in tool.err and "cannot open" not in tool.err


def test_a_unit_that_was_left_in_command_mode_is_recognised():
    with Ebyte() as unit:
        unit.in_command_mode = True
        assert config("read", "-d", "ecan-401", unit.port, *PATIENT).status == 0
    assert (unit.in_command_mode, unit.on_bus) == (False, b"")


def test_at_knows_the_escape_and_the_line_end_of_the_device():
    with Ebyte(e810=True) as unit:
        result = config("at", "-d", "e810", unit.port, "AT+MODE", "AT+REBT", *PATIENT)
    assert (result.status, result.lines, unit.on_bus) == (0, ["+OK=TRANS", "+OK"], b"")


def test_nothing_follows_an_escape_that_is_not_answered():
    with Peer() as other:
        result = config("read", "-d", "e810", other.port)
    assert (result.status, other.heard) == (3, b"+++AT\r")


def test_head_tail_can_be_converted_but_not_written():
    text = '[conversion];mode = "head-tail";head = 0x40;tail = 0x1A'
    status, report = check("ecan-401", text)
    assert (status, [warning["key"] for warning in report["warnings"]]) == (0, ["mode"])
    path = write_profile("ecan-401", text)
    assert run("encode", "-p", path, "12345678#AA").lines == ["40 06 80 12 34 56 78 AA 1A"]
    result = config("apply", path, "--dry-run")
    assert (result.status, result.out) == (2, "")
    assert "no word for mode = head-tail" in result.err


@pytest.mark.parametrize("device", [*DEVICES, "robstride"])
def test_the_built_in_set_is_a_file_like_any_other(device):
    Path("set.toml").write_text(config("commands", "-d", device).out)
    Path("unit.toml").write_text(config("defaults", "-d", device).out)
    built_in = config("apply", "unit.toml", "--dry-run")
    assert built_in.status == 0 and built_in.lines
    assert config("apply", "unit.toml", "--dry-run", "--commands", "set.toml") == built_in


@pytest.mark.parametrize("device", DEVICES)
def test_the_emulator_takes_a_profile_and_then_converts_by_it(start, device):
    emulator = start(f"emulate -d {device} -m transparent pty:port")
    path = write_profile(device, PROFILE)
    assert config("apply", path, "port", *PATIENT).status == 0
    assert config("diff", path, "port", *PATIENT).status == 0
    bridge = start("bridge -p unit.toml port")
    bridge.send("12345678#AA")
    assert emulator.receive() == ["12345678#AA"]
    emulator.send("001#")
    assert bridge.receive() == ["001#"]


def test_the_emulator_answers_as_the_manual_does(start, keep):
    start("emulate -d ecan-401 -m head-tail --head FF --tail 55 pty:port")
    host = keep(Wire.open("port"))
    host.write(b"+++AT")
    host.expect(b"\r\nAT MODE\r\n")
    host.write(b"AT+UDMHT?\r\nAT+CAN=500,800,NDTF\r\nAT+EXAT\r\n")
    host.expect(b"\r\n+OK\r\nAT+UDMHT=FF,55\r\n\r\n+ERR=-2\r\n\r\n+OK\r\n")


@pytest.mark.parametrize("data", [b"+", b"+++", b"+++A1"])
def test_the_emulator_converts_what_is_only_like_the_escape(start, keep, data):
    emulator = start("emulate -d e810 -m transparent --id 12 pty:port")
    keep(Wire.open("port")).write(data)
    assert emulator.receive() == [f"012#{data.hex().upper()}"]
