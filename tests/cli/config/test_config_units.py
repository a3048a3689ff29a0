"""A production line: --set, the table, the record, the operator and the audit."""

import itertools
import json
import shutil
import signal
import subprocess
import threading
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import pytest
from at_peers import MadeUpCanfdcom
from config_peers import Hub, Peer
from harness import DATA, PATIENCE
from provisioning import PATIENT, config, write_profile
from relays import Device, Running
from robotell_peer import BITRATE, Adapter

pytestmark = pytest.mark.usefixtures("keep")

SET = """format = 1
save = ["AT+STORE"]
words.extended = { false = "STD", true = "EXT" }
[[setting]]
set = "AT+BUS={bitrate:k},{id:X},{extended}"
get = "AT+BUS?"
reply = "+BUS:{bitrate:k},{id:X},{extended}"
"""
LINE = ("unit.toml", "--units", "units.csv")
RECORDED = (*LINE, "--record", "done.jsonl")


def write_table(*rows):
    Path("units.csv").write_text("".join(f"{row}\n" for row in rows))


def attempts():
    return [json.loads(line) for line in Path("done.jsonl").read_text().splitlines()]


class Hubs:
    make, column, profile = Hub, "label", ("modbus-hub", 'can.bitrate = "250k"')

    def value(number):
        return f"line4-{number}"

    def held(hub):
        return hub.version.decode()

    def tamper(hub):
        hub.version = b"line4-3"


class Robotells:
    column, profile = "bitrate", ("robotell", "can.single-shot = false")
    serial_numbers = itertools.count()

    def make():
        adapter = Adapter()
        adapter.values[0x01FFFFF0] = b"%08d" % next(Robotells.serial_numbers)
        return adapter

    def value(number):
        return str(10_000 * (number + 1))

    def held(adapter):
        return str(int.from_bytes(adapter.values[BITRATE], "little"))

    def tamper(adapter):
        adapter.values[BITRATE] = (40_000).to_bytes(4, "little")


class Canfdcoms:
    make, column, profile = MadeUpCanfdcom, "id", ("canfdcom", 'commands = "set.toml"')

    def value(number):
        return f"{0x100 + number:X}"

    def held(unit):
        return unit.stored["BUS"].split(",")[1]

    def tamper(unit):
        unit.values["BUS"] = "1000,103,STD"


@pytest.mark.parametrize("kind", [Hubs, Robotells, Canfdcoms])
def test_twelve_units_are_finished_after_a_kill_and_then_audited(keep, kind):
    Path("set.toml").write_text(SET)
    write_profile(*kind.profile)
    with ExitStack() as stack:
        units = [stack.enter_context(kind.make()) for _ in range(12)]
        rows = [f"U{n:02};{unit.port};{kind.value(n)}" for n, unit in enumerate(units)]
        write_table("Line 4;;", "", f"Unit;Port;{kind.column.upper()}", *rows)

        reached = threading.Event()
        units[6].on_bytes = lambda data: reached.set()
        killed = keep(Running.tool("config", "apply", *RECORDED, *PATIENT))
        assert reached.wait(PATIENCE)
        killed.stop(signal.SIGKILL)
        del units[6].on_bytes
        assert [attempt["unit"] for attempt in attempts()] == [f"U{n:02}" for n in range(6)]

        heard = [unit.heard for unit in units[:5]]
        Path("done.jsonl").write_bytes(Path("done.jsonl").read_bytes()[:-30])
        resumed = config("apply", *RECORDED, *PATIENT)
        assert (resumed.status, [unit.heard for unit in units[:5]]) == (0, heard)
        assert "cut short" in resumed.err and "12 done, 0 failed, 0 left" in resumed.err
        assert [kind.held(unit) for unit in units] == [kind.value(n) for n in range(12)]
        assert [attempt["unit"] for attempt in attempts()] == [f"U{n:02}" for n in range(12)]

        kind.tamper(units[9])
        audit = config("diff", *LINE, *PATIENT)
    assert (audit.status, [line.split(": ")[:2] for line in audit.lines]) == (
        1,
        [["U09", kind.column]],
    )
    assert "11 the same, 1 different, 0 failed, 0 left" in audit.err


def test_the_record_and_a_row_that_has_changed():
    write_profile("robotell", "")
    with Adapter() as first, Robotells.make() as second:
        write_table("unit,port,bitrate", f"A,{first.port},250k", f"B,{second.port},125k")
        result = config("apply", *RECORDED, "--json", *PATIENT, env={"TZ": "XYZ3:30"})
        assert result.out == Path("done.jsonl").read_text()
        write_table("unit,port,bitrate", f"A,{first.port},250000", f"B,{second.port},1M")
        again = config("apply", *RECORDED, *PATIENT)
    assert again.lines == ["B: bitrate = 1M: verified", "B: done"]
    found = attempts()[0]
    time = datetime.fromisoformat(found.pop("time"))
    assert abs(time.timestamp() - Path("done.jsonl").stat().st_mtime) < 10 * PATIENCE
    specimen = json.loads((DATA / "record/format-1.jsonl").read_text().splitlines()[0])
    assert time.tzinfo and found | {"time": specimen["time"], "port": "a"} == specimen


def test_the_specimen_of_the_record_still_opens():
    shutil.copy(DATA / "record/format-1.jsonl", "done.jsonl")
    write_profile("robotell", "")
    write_table("unit,port,bitrate", "A,a,250k", "B,b,125k")
    result = config("apply", *RECORDED)
    assert (result.status, result.lines) == (3, ["B: failed"])
    assert "1 done, 1 failed, 0 left" in result.err


@pytest.mark.parametrize(
    "flags, count",
    [([], "0 done, 1 failed, 1 left"), (["--keep-going"], "1 done, 1 failed, 0 left")],
)
def test_a_dead_unit_stops_the_line(flags, count):
    write_profile("robotell", "")
    with Adapter() as adapter:
        write_table("unit,port,bitrate", "A,unplugged,250k", f"B,{adapter.port},125k")
        result = config("apply", *RECORDED, *flags, *PATIENT)
        assert bool(adapter.heard) == bool(flags)
        audit = config("diff", *LINE, "--json", *PATIENT)
    assert (result.status, attempts()[0]["ok"], count in result.err) == (3, False, True)
    dead, other = map(json.loads, audit.lines)
    assert (audit.status, "no such port" in dead["error"]) == (3, True)
    assert (other["unit"], other["error"], bool(other["differences"])) == ("B", None, not flags)


def test_sent_is_not_verified_and_silence_is_no_success():
    class Answering(Peer):
        def on_bytes(self, data):
            if data[2] == 4:
                self.send(data[:20])

    write_profile("usb-can-a", "")
    with Answering() as awake, Peer() as dead:
        write_table("unit,port,bitrate", f"A,{awake.port},250k", f"B,{dead.port},250k")
        result = config("apply", *RECORDED)
    assert [(one["ok"], one["evidence"]) for one in attempts()] == [(True, "sent"), (False, None)]
    assert result.status == 3 and "cannot be confirmed" in result.err


@pytest.mark.parametrize(
    "row, flags, complaint",
    [
        ("C,c,333k", [], "units.csv:4: bitrate: modbus-hub takes"),
        ("C,c,333k", ["--unit", "A"], "units.csv:4: bitrate: "),
        ("C,c,2.00E+06", [], "units.csv:4: bitrate: a spreadsheet"),
        ("a,c,250k", [], "units.csv:4: the unit 'a' is there twice"),
        ('C,"c,250k\nD,d,250k\nE,"e",250k', [], "units.csv:4: a quote is not closed"),
        ('C,",250k\nD,",250k', [], "units.csv:4: a quote is not closed"),
        ("C,c,", [], "units.csv:4: neither the profile nor the row"),
        ("", ["--unit", "Z"], "has no unit 'Z'"),
        ("", ["port"], "give no PORT"),
        ("", ["--record", "units.csv"], "units.csv"),
        ("", ["--record", "notes.txt"], "notes.txt:1: this is not a record"),
        ("", ["--set", "bitrat=1M"], "did you mean bitrate?"),
    ],
)
def test_nothing_is_sent_unless_all_is_right(row, flags, complaint):
    write_profile("modbus-hub", "")
    Path("notes.txt").write_text("mine")
    with Hub() as hub:
        write_table("unit,port,bitrate", f"A,{hub.port},250k", "B,b,125k", row)
        result = config("apply", *LINE, *flags)
    assert (result.status, hub.heard, Path("notes.txt").read_text()) == (2, b"", "mine")
    assert complaint in result.err


def test_check_names_the_row_for_which_the_profile_is_wrong_and_a_shared_id():
    write_profile("e810", "can.id = 0x800")
    write_table("unit,extended,id", "A,yes,", "B,no,", "C,no,12")
    faulty = config("check", *LINE)
    assert (faulty.status, len(faulty.err.splitlines())) == (2, 1)
    assert "units.csv:3: unit.toml:2: id: 800 is above 7FF" in faulty.err
    write_table("unit,id,mode", "A,12,", "B,13,", "C,0x012,", "D,13,fixed13")
    [warning] = json.loads(config("check", *LINE, "--json").out)["warnings"]
    assert (
        warning["message"] == "units.csv:4: the units A and C would transmit with the same ID, 012"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_table_as_people_save_it(encoding):
    write_profile("modbus-hub", "")
    clean = DATA / "units/hubs.csv"
    saved = ("四号线\n" + clean.read_text().replace("left door", "左门")).replace("\n", "\r\n")
    Path("units.csv").write_bytes(saved.encode(encoding))
    results = [config("apply", *LINE[:2], path, "--dry-run") for path in (clean, "units.csv")]
    assert results[0] == results[1] and "H3: FF 06 05 07 0C 16" in results[0].lines


def test_set_counts_as_the_profile_and_a_cell_overrides_it():
    write_profile("robstride", 'can.bitrate = "1M"')
    assert (
        "AT+CAN_BAUD=250000"
        in config("apply", "unit.toml", "--set", "bitrate=250k", "--dry-run").lines
    )
    write_table("unit,bitrate", "A,", "B,500k")
    lines = config("apply", *LINE, "--set", "bitrate=250k", "--dry-run").lines
    assert {"A: AT+CAN_BAUD=250000", "B: AT+CAN_BAUD=500000"} < set(lines)
    sheet = config("sheet", "-d", "can232", "--set", "bitrate=125k")
    refused = config("check", "unit.toml", "--set", "label=A")
    assert "03 1C" in sheet.out
    assert (refused.status, "--set label: robstride has no such" in refused.err) == (2, True)


def test_without_a_terminal_one_port_needs_the_unit_and_gives_no_second_identity():
    write_profile("modbus-hub", "")
    write_table("unit,label", "A,one", "B,two")
    with Hub() as hub:
        flags = ("apply", *RECORDED, hub.port, *PATIENT)
        assert (config(*flags).status, hub.heard) == (2, b"")
        assert config(*flags, "--unit", "a").status == 0
        refused = config(*flags, "--unit", "B")
        assert (refused.status, hub.version) == (3, b"one")
        assert (config(*flags, "--unit", "B", "--yes").status, hub.version) == (0, b"two")
    assert "unit A seems to be still connected" in refused.err


@pytest.mark.parametrize("kind, sign", [(Hubs, "values"), (Robotells, "serial number")])
def test_the_operator_is_asked_again_for_a_unit_that_is_still_connected(keep, kind, sign):
    write_profile(*kind.profile)
    write_table(
        f"unit,{kind.column}", *(f"{name},{kind.value(n)}" for n, name in enumerate("ABCDE"))
    )
    terminal, port = keep(Device("terminal")), Path("port")
    subprocess.run(["stty", "sane"], stdin=terminal.near, check=True)
    with kind.make() as first, kind.make() as second:
        port.symlink_to(first.port)
        words = ("apply", *RECORDED, "--yes", port, *PATIENT)  # which answers for no operator
        tool = keep(Running.tool("config", *words, stdin=terminal.near))
        terminal.write(b"\n\n")
        tool.wait_for(f"unit A seems to be still connected, because this one has its {sign}")
        port.unlink()
        terminal.write(b"\n")
        tool.wait_for("waiting for the port")
        port.symlink_to(second.port)
        terminal.write(b"skip\n\n")
        tool.wait_for("unit B seems to be still connected")
        assert [kind.held(first), kind.held(second)] == [kind.value(0), kind.value(1)]
        terminal.write(b"new\nquit\n")
        assert (tool.wait(), kind.held(second)) == (1, kind.value(3))
    assert [attempt["unit"] for attempt in attempts()] == ["A", "B", "D"]
    assert "connect unit B (2 of 5)" in tool.err and "3 done, 0 failed, 2 left" in tool.err


def test_two_names_of_one_port_are_refused():
    write_profile("modbus-hub", "")
    Path("port").touch()
    write_table("unit,port,label", "A,port,one", "B,./port,two")
    result = config("apply", *LINE)
    assert (result.status, "the units A and B have the same port" in result.err) == (2, True)


def test_a_unit_that_comes_back_at_another_port_gets_no_second_identity():
    write_profile("robotell", "")
    with Adapter() as adapter, Adapter() as the_same:
        write_table("unit,port,bitrate", f"A,{adapter.port},250k", f"B,{the_same.port},125k")
        result = config("apply", *LINE, *PATIENT)
    assert (result.status, the_same.writes) == (3, [])
    assert "unit A seems to be still connected" in result.err


def test_a_footer_is_not_taken_for_a_unit_in_silence():
    write_profile("e810", "")
    write_table("unit,id", "A,12", "Total,")
    assert "units.csv:3: 'Total' has no value of its own" in config("check", *LINE).err


def test_the_audit_says_what_it_could_not_compare():
    write_profile("modbus-hub", 'can.bitrate = "500k"')
    with Hub() as first, Hub() as second:
        write_table("unit,port,allow", f"A,{first.port},001", f"B,{second.port},")
        result = config("diff", *LINE, *PATIENT)
    assert (result.status, result.out) == (0, "")
    assert "cannot be read back: allow (of A)" in result.err


@pytest.mark.parametrize("words", ["read -d modbus-hub", "status -d modbus-hub", "apply unit.toml"])
def test_the_commands_of_the_hub_warn_of_another_converter(words):
    write_profile("modbus-hub", 'label = "A"')
    with Hub() as hub:
        result = config(*words.split(), hub.port, *PATIENT)
    assert "another kind of converter would put" in result.err
