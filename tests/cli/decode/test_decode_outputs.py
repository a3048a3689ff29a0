"""canfdcom-decode: the table, JSON, pcapng, --explain and --stats."""

import json
import os
import subprocess

import pytest
from harness import PATIENCE, command, run

FRAMES = ["123#48690A", "18FEF100#R4", "456##1" + "41" * 12]
RECORDS = run("encode", "-m", "fixed69", *FRAMES).lines
LOG = "".join(
    f"2026-03-14 09:26:53.{ms} {way} {record}\n"
    for ms, way, record in zip(["011", "022", "500"], ["RX", "TX", "RX"], RECORDS)
)


def on_terminal(args, env):
    ours, theirs = os.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **env}
    done = subprocess.run(
        command("decode", *args), input=LOG.encode(), stdout=theirs, env=env, timeout=PATIENCE
    )
    os.write(theirs, b".")
    shown = os.read(ours, 65536)
    os.close(ours), os.close(theirs)
    return done.returncode, shown


def test_table():
    lines = run("decode", "--to", "table", stdin=LOG).lines
    assert [line[:28].rstrip() for line in lines[:2]] == ["TIME", "2026-03-14 09:26:53.011000"]
    assert [line[28:] for line in lines] == [
        "DIR  ID        FLAGS           LEN  DATA                     TEXT",
        "RX   123       STD             3    48 69 0A                 Hi.",
        "TX   18FEF100  EXT,RTR         4",
        "RX   456       STD,FD,BRS      12   41 41 41 41 41 41 41 41  AAAAAAAA",
        "                                    41 41 41 41              AAAA",
    ]


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_a_terminal_gets_colour_unless_it_declines(no_colour):
    status, shown = on_terminal(["--to", "table"], {"NO_COLOR": no_colour})
    assert (status, b"\x1b[" in shown) == (0, not no_colour)


def test_a_terminal_gets_no_pcapng():
    assert on_terminal(["--to", "pcapng"], {}) == (2, b".")


def test_json():
    first, remote, fd = map(json.loads, run("decode", "--to", "json", stdin=LOG).lines)
    assert first == {
        "time": 1773480413.011,
        "direction": "received",
        "id": "123",
        **dict.fromkeys(["extended", "remote", "fd", "brs", "esi"], False),
        "length": 3,
        "data": "48690A",
        "bus": None,
    }
    assert [remote[key] for key in ("direction", "extended", "remote", "length", "data")] == [
        *("sent", True, True, 4, "")
    ]
    assert (fd["fd"], fd["brs"], fd["length"]) == (True, True, 12)


def test_tshark_dissects_the_pcapng():
    fields = "frame.time_epoch frame.packet_flags_direction can.id can.flags.xtd can.flags.rtr"
    fields += " canfd.flags.brs can.len data.data _ws.malformed"
    shown = subprocess.run(
        ["tshark", "-r", "-", "-Tfields", "-Eseparator=,", *(f"-e{f}" for f in fields.split())],
        input=run("decode", "--to", "pcapng", stdin=LOG).raw,
        capture_output=True,
        check=True,
    )
    assert shown.stdout.decode().splitlines() == [
        f"1773480413.011000000,0x00000001,{0x123},0,0,,3,48690a,",
        f"1773480413.022000000,0x00000002,{0x18FEF100},1,1,,4,00000000,",
        f"1773480413.500000000,0x00000001,{0x456},0,,1,12,{'41' * 12},",
    ]


@pytest.mark.parametrize(
    "flags,record,labels",
    [
        ("-m usbcan", "AA C2 03 01 11 22 55", ["start", "standard", "2 bytes", "103", "data"]),
        ("-m fixed13", "C4 18 FE F1 00" + " 00" * 8, ["extended", "remote", "18FEF100", "padding"]),
        ("-m modbus", "01 03 01 01 00 04 14 35", ["address", "read holding registers", "CRC"]),
        ("-m modbus", "01 03 01 01 00 04 14 36", ["14 35", "^"]),
        ("-m usbcan", "AA C2 03 01 11 22 56", ["55", "^"]),
        ("-m usbcan20", "AA 55 01 01 01 23 01 00 00 01 11" + " 00" * 9, ["checksum", "39", "^"]),
        ("-m usbcan", "AA 55 12 03 01" + " 00" * 9 + " 01 00 00 00 00 17", ["settings", "500"]),
        ("-m slcan --from hex", b"t1232AABB\r".hex(" "), ["123", "data"]),
    ],
)
def test_explain_labels_the_fields(flags, record, labels):
    shown = run("decode", "--explain", *flags.split(), stdin=record).out
    assert [label for label in labels if label not in shown] == [], shown


def test_stats_count_ids_periods_and_faults():
    log = "".join(f"0.{ms:03} AA C0 01 00 55\n" for ms in (0, 10, 40)) + "0.050 FF AA C0 02 00 55"
    result = run("decode", "-m", "usbcan", "--stats", stdin=log)
    rows = [line.split() for line in result.err.splitlines()]
    assert len(result.lines) == 4
    assert ["001", "-", "3", "20.000", "10.000", "30.000", "0.000000", "0.040000"] in rows
    assert ["002", "-", "1", "-", "-", "-", "0.050000", "0.050000"] in rows
    assert ["frames", "4"] in rows and ["invalid-record", "1"] in rows
