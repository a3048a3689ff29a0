"""CAN logs of every format, against python-can and can-utils."""

import gzip
import io
import json
import struct
import subprocess
import zipfile

import can
import packets
import pytest
from harness import run

CLASSIC = ["2A1#C0DE", "18F01200#0102030405060708", "00000123#", "7FF#R3", "000#00", "010#1020"]
FD = ["123##0", "456##1" + "A5" * 12, "1FFFFFFF##2" + "3C" * 64, "00000001##3" + "01" * 8]
START = 1_700_000_000


def candump(frames):
    return "".join(f"({START + n}.250000) can0 {frame}\n" for n, frame in enumerate(frames))


def messages(frames):
    return list(can.CanutilsLogReader(io.StringIO(candump(frames))))


def facts(message):
    flags = "is_extended_id is_remote_frame is_fd bitrate_switch error_state_indicator dlc"
    values = [getattr(message, flag) for flag in flags.split()]
    return message.arbitration_id, *values, bytes(message.data or b"")


def decode(log, *flags):
    return run("decode", "--to", "compact", *flags, stdin=log)


def times(log):
    return [json.loads(line)["time"] for line in run("decode", "--to", "json", stdin=log).lines]


@pytest.mark.parametrize(
    "suffix,frames",
    [
        ("asc", CLASSIC + FD),
        ("txt", CLASSIC + FD),
        ("csv", CLASSIC),
        ("trc", [frame for frame in CLASSIC if "R" not in frame]),  # it cannot write those
    ],
)
def test_reads_what_python_can_writes(suffix, frames, tmp_path):
    path = tmp_path / f"bus.{suffix}"
    with (can.TRCWriter if suffix == "trc" else can.Logger)(str(path)) as writer:
        for message in messages(frames):
            writer.on_message_received(message)
    result = decode(path.read_bytes())
    assert (result.status, result.err, result.lines) == (0, "", frames)
    first, *later = times(path.read_bytes())
    assert [round(time - first, 3) for time in later] == list(range(1, len(frames)))
    assert run("encode", "-m", "fixed69", path).out == run("encode", "-m", "fixed69", *frames).out


@pytest.mark.parametrize("flags", [[], ["-4"], ["-n"], ["-f"]])
def test_reads_what_log2asc_writes(flags):
    words = ["log2asc", *flags, "can0"]
    log = subprocess.check_output(words, input=candump(CLASSIC + FD).encode())
    result = decode(log)
    assert (result.status, result.err, result.lines) == (0, "", CLASSIC + FD)


def test_python_can_and_asc2log_read_our_asc():
    log = run("decode", "--to", "asc", stdin=candump(CLASSIC + FD)).out
    read = list(can.ASCReader(io.StringIO(log)))
    # python-can takes an FD frame without data for a remote frame.
    for ours, theirs in zip(messages(CLASSIC + FD), read, strict=True):
        assert facts(ours) == facts(theirs) or (ours.is_fd and ours.dlc == theirs.dlc == 0)
    assert [message.timestamp for message in read] == [n + 0.25 for n in range(len(read))]
    shown = subprocess.run(["asc2log"], input=log, capture_output=True, text=True, check=True)
    assert [line.split()[2] for line in shown.stdout.splitlines()] == CLASSIC + FD


@pytest.mark.parametrize("form", ["asc", "csv", "pcapng", "log"])
@pytest.mark.parametrize("zone", ["UTC", "CST-8"])
def test_reads_back_what_it_writes(form, zone):
    lines = candump(CLASSIC + FD).splitlines()
    log = [f"{line} {'RT'[n % 2]}" for n, line in enumerate(lines)]
    flags, env = ["decode", "--mark-direction"], {"TZ": zone}
    written = run(*flags, "--to", form, stdin="\n".join(log), env=env)
    result = run(*flags, stdin=written.raw, env=env)
    assert (result.status, result.err, result.lines) == (0, "", log)


def test_no_cell_starts_a_formula():
    log = "time,id,data\n-1.5,0x2D,3D 2B\n"
    result = run("decode", "--to", "csv", "--iface", "=cmd", stdin=log)
    assert result.lines[1] == "0.000000,,0x02D,0,0,0,0,0,2,3D 2B"


ASC = "date Mon Mar 4 10:00:00.000 2024\nbase {}\n"
TRC_2 = ";$FILEVERSION=2.1\n;$STARTTIME=45355.5\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n"
SAVVY = "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"
ZLG = "序号,系统时间,时间标识,CAN通道,传输方向,ID号,帧类型,帧格式,长度,数据\n"
LOGS = [
    (ASC.format("dec  timestamps absolute") + "0.5 1 673 Rx d 2 192 7", "2A1#C007", 1709546400.5),
    (ASC.format("hex timestamps relative") + "1.0 1 Statistic: D 0\n0.5 1 2A1x Rx r", "000002A1#R",
     1709546401.5),
    ("date Mit Mär 6 01:00:00 pm 2024\n0.0 1 1 TxRq d 0\n0.0 1 1 Tx d 0", "001#", 1709730000),
    ("0.25 1 Pump Rx d 1 07 Length = 1 BitCount = 2 ID = 673", "2A1#07", 0.25),
    ("0.25 CANFD 1 Rx 2A1 Pump 1 0 1 1 07 9 9 3000 0", "2A1##107", 0.25),
    ("; 1.0\n  1)  17535  02A1  1  07\n  2)  17540  FFFFFFFF  4  00 00 00 08", "2A1#07", 17.535),
    ("  1)  10.5 2  Rx  000002A1 1  RTR", "000002A1#R1", 0.0105),
    ("  1)  10.5 2  Tx  02A1 - 1  07", "2A1#07", 0.0105),
    (";$FILEVERSION=2.0\n 1 10.0 FB 02A1 Rx 12" + " 07" * 12, "2A1##1" + "07" * 12, 0.01),
    (TRC_2 + " 1 1.0 EV 1 note\n 2 10.0 FE 1 02A1 Rx - 9" + " 07" * 12, "2A1##2" + "07" * 12,
     1709553600.01),
    (SAVVY + "1500000,00000123,true,Rx,0,1,07,00,00,00,00,00,00,00,", "00000123#07", 1.5),
    (SAVVY + "5,123,FALSE,Rx,0,12" + ",7" * 12, "123##0" + "07" * 12, 0.000005),
    (SAVVY + '"10,000",123,false,Rx,0,1,07', "123#07", 0.01),
    (SAVVY + "1 500 000,123,false,Rx,0,1,07", "123#07", 1.5),
    (SAVVY + "10000.000,123,false,Rx,0,1,07", "123#07", 0.01),
    (SAVVY.replace(",", ";") + "10.000;123;false;Rx;0;1;07", "123#07", 0.01),
    (ZLG + '0,="12:04:59.533",0x5928,ch1,接收,0x001C,数据帧,扩展帧,0x01,x| 07 ', "0000001C#07",
     43499.533),
    (ZLG + "0,,0x2710,ch1,发送,0x001C,远程帧,标准帧,0x02,", "01C#R2", 1),
    ("Pump test\n\nTime [ms];CAN ID (dec);DLC;Data (dec)\n2,5;673;2;192 7", "2A1#C007", 0.0025),
    ("time\tid\tb0\tb1\n0.5\t2A1\t192\t7", "2A1#C007", 0.5),
    ('Data,Frame ID,Time\n"C0,07",0x2A1,2024-03-04 10:00:00.5', "2A1#C007", 1709546400.5),
    ("D2,D1,LEN,ID,Time Stamp,Extended\n07,C0,2.0,2A1,5,false", "2A1#C007", 0.000005),
    ("no,time,can id,data\n#N/A,0.5,2A1,C0 07", "2A1#C007", 0.5),
    ("Time scale,Frame ID,Kind of format,Data\n00:00:01:500,2A1,Extended,07", "000002A1#07", 1.5),
    ("got Timestamp: 1.500000  ID: 02a1  S  DLC:  1  07  Channel: can0", "2A1#07", 1.5),
    ("\x1b[32m (1.5)  can0  2A1  [1]  07\x1b[0m", "2A1#07", 1.5),
]  # fmt: skip


@pytest.mark.parametrize("log,frame,time", LOGS, ids=range(len(LOGS)))
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_reads_each_dialect(log, frame, time, encoding):
    saved = log.replace("\n", "\r\n").encode(encoding)
    result = decode(saved)
    assert (result.status, result.err, result.lines) == (0, "", [frame])
    assert times(saved) == [time]
    assert (
        run("encode", "-m", "fixed69", stdin=saved).out == run("encode", "-m", "fixed69", frame).out
    )


@pytest.mark.parametrize(
    "head,line,reason",
    [
        (ASC.format("hex"), "0.1 1 2A1 Rx d 3 C0 DE", "fewer data bytes"),
        (ASC.format("hex"), "0.1 1 2A1 Rx d 1 C0 DE", "more data"),
        (ASC.format("hex"), "0.1 1 2A1 Rx d 2 C0 D", "fewer data bytes"),
        (ASC.format("hex"), "0.1 1 2A1", "direction"),
        (ASC.format("hex"), "0.1 1 800 Rx d 0", "at most 7FF"),
        (ASC.format("hex"), "0.1 1 ErrorFrame", "error frame"),
        (ASC.format("hex"), "0.1 CANFD 1 Rx 2A1 0 0 2 1 07 0 0 1000", "differ"),
        (ASC.format("hex"), "0.1 CANFD 1 Rx 2A1 0 0 2 2 00 01 02 100 50 1000", "more data"),
        (ASC.format("hex"), "0.1 l 2A1 Rx d 1 07", "channel"),
        (ASC.format("dec"), "0.1 1 673 Rx d 1 256", "fewer data bytes"),
        (TRC_2, "1 1.0 DT 1 02A1 Rx - 2 07", "fewer data bytes"),
        (TRC_2, "1 1.0 ER 1 - Rx - 5 04 00 02 00 00", "error frame"),
        (";$FILEVERSION=1.1\n", "1) 1.0 Error 0004 4 00 19 08 08", "error frame"),
        (SAVVY, "1,1.00E+05,false,Rx,0,1,07", "ID"),
        (SAVVY, "1,123,false,Rx,0,3,07,08", "fewer data bytes"),
        (SAVVY, "1,123,false,Rx,0,2,07,,08", "one byte"),
        (SAVVY, "1,123,maybe,Rx,0,1,07", "neither true nor false"),
        ("id,dlc,d1,d3,d4\n", "2A1,2,C0,00,00", "fewer data bytes"),
        ("id,dlc,data\n", "2A1,1,C0 DE", "more data"),
        ("id,data,time\n", "2A1,C0,DE,0.5", "more cells"),
        ("", "Timestamp: 1.0  ID: 0004  S Rx E  DL:  0", "error frame"),
        ("", "  can0  2A1  {9}  00 00 00 00 00 00 00 00", "raw DLC"),
    ],
)
def test_a_bad_line_is_named(head, line, reason):
    result = run("encode", "-m", "fixed69", stdin=f"{head}{line}\n")
    assert (result.status, result.out) == (1, "")
    assert f"stdin:{len(head.splitlines()) + 1}: " in result.err and reason in result.err


def test_numbers_that_could_be_decimal_get_a_warning():
    result = decode("can id,data\n291,10 20\n")
    assert result.lines == ["291#1020"] and "(dec)" in result.err


@pytest.mark.parametrize(
    "table", ["id,time,data\n291,5,C0", "time,id,data\nnoon,291,C0", "id,type,data\n291,odd,10"]
)
def test_no_warning_hides_another(table):
    result = decode(table)
    assert "'ID (dec)'" in result.err and result.err.count("warning") >= 2


def test_a_comment_in_a_table_may_have_commas():
    result = decode("id,data,comment\n2A1,C0,on, then off\n")
    assert (result.status, result.lines) == (0, ["2A1#C0"])


def test_a_table_of_serial_bytes_may_number_its_rows():
    table = "ID,Time,Data\n1,0.1,AA C1 01 00\n2,0.2,11 55\n"
    assert decode(table).lines == decode(table, "--from", "csv").lines == ["001#11"]


@pytest.mark.parametrize(
    "log,name",
    [
        ("(1.0) can0 001#\n(1.1) can1 002#\n" * 20, "can1"),
        ("  can0 001 [0]\n  can1 002 [0]\n" * 20, "1"),
        ("0.1 1 1 Rx d 0\n0.2 2 2 Rx d 0\n0.3 1 ErrorFrame\n" * 20, "2"),
        (SAVVY + "1,001,false,Rx,0,0\n2,002,false,Rx,1,0\n" * 20, "1"),
    ],
    ids=["log", "screen", "asc", "csv"],
)
def test_channel_takes_one_bus(log, name):
    mixed = decode(log)
    assert len(mixed.lines) == 40 and mixed.err.count("--channel") == 1
    chosen = decode(log, "--channel", name)
    assert (chosen.status, chosen.err, chosen.lines) == (0, "", ["002#"] * 20)
    missing = run("encode", "-m", "usbcan", "--channel", "9", stdin=log)
    assert (missing.status, missing.out) == (2, "") and "no bus '9'" in missing.err


@pytest.mark.parametrize("order", "<>")
def test_socketcan_after_a_cooked_header_is_in_the_host_s_order(order):
    header = struct.pack(">HHH8xH", 0, 280, 0, 0x0C)
    frames = [struct.pack(f"{order}IB3x8s", word, 1, b"\x07") for word in (0x2A1, 0x20000004)]
    result = decode(packets.pcap(packets.COOKED, [header + frame for frame in frames], order))
    assert (result.status, result.lines) == (1, ["2A1#07"]) and "error frame" in result.err


def zipped(name):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr(name, "123#11\n")
    return archive.getvalue()


@pytest.mark.parametrize("tool", ["decode", "encode -m usbcan"])
@pytest.mark.parametrize(
    "content,advice",
    [
        (gzip.compress(gzip.compress(b"123#11\n")), "gzip -d"),
        (zipped("bus.log"), "unzip"),
        (zipped("xl/workbook.xml"), "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "spreadsheet"),
        (b"MDF     4.10    " + bytes(50), "MDF"),
        (b"***BUSMASTER Ver 3.2.2***\r\n10:00:00:0100 Rx 1 0x2A1 s 2 C0 DE\r\n", "BUSMASTER"),
    ],
    ids=["gzip", "zip", "xlsx", "xls", "mdf", "busmaster"],
)
def test_names_what_it_cannot_read(tool, content, advice):
    result = run(*tool.split(), stdin=content)
    (message,) = result.err.splitlines()
    assert (result.status, result.out) == (2, "") and "stdin: " in message and advice in message


@pytest.mark.parametrize(
    "tool,start", [("encode -m usbcan", ""), ("decode -m usbcan", "AA 0G C1 03 ")]
)
@pytest.mark.parametrize("shift", range(3))
def test_an_excerpt_ends_between_characters(tool, start, shift):
    result = run(*tool.split(), stdin=start + "x" * shift + "泵" * 40)
    assert "泵..." in result.err and "\\x" not in result.err
