"""Layouts beyond the samples. They are made up, in the manner of various programs."""

import random
import subprocess

import pytest
from harness import run

RECEIVED = [
    "123#1122334455667788",
    "18FEF100#FF0032C000FFFFFF",
    "080#",
    "456#3132203334",
    "010#1010",
]
SENT = ["601#4000100000000000", "602#2F"]
IN = run("encode", "-m", "usbcan", "--to", "bin", *RECEIVED).raw
OUT = run("encode", "-m", "usbcan", "--to", "bin", *SENT).raw
# Reads of one and two bytes, and of digits alone, look most like something else.
READS = [
    (True, IN[:4]),
    (True, IN[4:5]),
    (True, IN[5:7]),
    (True, IN[7:10]),
    (False, OUT[:13]),
    (True, IN[10:40]),
    (False, OUT[13:]),
    (True, IN[40:]),
]


def column(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def render(layout, marks, reads=READS):
    text = ""
    for index, (received, data) in enumerate(reads):
        if not received and not marks:
            continue
        text += layout.format(
            i=index + 10,
            ms=f"{(11 * index + 11) % 1000:03}",
            way=marks[0 if received else 1] if marks else "",
            n=len(data),
            hex=data.hex(" ").upper(),
            unbroken=data.hex(" ").replace(" ", "\u00a0"),
            run=data.hex(),
            dashes=data.hex("-").upper(),
            colons=data.hex(":"),
            c=", ".join(f"0x{byte:02X}" for byte in data),
            py=" ".join(hex(byte) for byte in data),
            list=[hex(byte) for byte in data],
            short=" ".join(f"{byte:X}" for byte in data),
            h=" ".join(f"{byte:02X}h" for byte in data),
            square="".join(f"[{byte:02X}]" for byte in data),
            angle="".join(f"<{byte:02X}>" for byte in data),
            escaped="".join(f"\\x{byte:02x}" for byte in data),
            literal=data,
            text=column(data),
        )
        text += "\n"
    return text


ONE_WAY = [
    "{short}",
    "{run}",
    "{colons}",
    "{escaped}",
    "{list}",
    "{square}",
    "{h}",
    "bytearray({literal})",
    "<Buffer {hex}>",
    "{hex}  # read {i}",
    "{hex} // {n} bytes",
    "{hex:<92} {text}",
    "{hex} |{text}|",
    "uint8_t read{i}[{n}] = {{{c}}};",
    "09:26:53.{ms} -> {short}",
    "09:26:53.{ms} {hex}",
    "09:26:53:{ms} {hex}",
    "[09:26:53] {run}",
    "[Sat Mar 14 09:26:53.{ms} 2026] {hex}",
    "[0 00:00:05.{ms}] {hex}",
    "2026-03-14 09:26:53\t{hex}",
    "2026-03-14T09:26:53.{ms}Z {run}",
    "20260314 09:26:53.{ms} {hex}",
    "20260314_092653.{ms} {hex}",
    '"14/03/2026 09:26:53",{run}',
    "3/14/2026 9:26:53 AM: {dashes}",
    "1773480413.{ms} {hex}",
    "1773480413{ms}: {hex}",
    "[   12.{ms}456] ch341-uart ttyUSB0: length = {n}, data = {hex}",
    "Mar 14 09:26:53 gateway logger[812]: data: {hex}",
    "I (12{ms}) UART: {hex}",
    "\x1b[32m[09:26:53.{ms}]\x1b[0m {hex}",
    "+0.{ms}s {hex}",
    "[{i}] {hex}",
    "{i},1000{ms}.00,{run}",
    "Frame number {i}: {hex}",
    "{i}: {hex}",
    "09:26:53.{ms} ({n} bytes) {hex}",
    "09:26:53.{ms} [{n}] {hex}",
]

TWO_WAY = [
    ("{way}: {hex}", ("RX", "TX")),
    ("{way}:{run}", ("Rx", "Tx")),
    ("{way} {hex}", ("R", "W")),
    ("{way} {hex}", ("<-", "->")),
    ("{way} {hex}", ("<--", "-->")),
    ("{way} {hex}", ("←", "→")),
    ("{way}[{n}]: {hex}", ("RX", "TX")),
    ("{way}({n}): {hex}", ("recv", "send")),
    ("{way} {n} bytes: {hex}", ("Received", "Sent")),
    ("{way}:0000{i}-{hex}", ("Rx", "Tx")),
    ("0000{i}-{way}:{hex}", ("Rx", "Tx")),
    ("{way}: {py}", ("RECV", "SEND")),
    ("{way}: {literal}", ("read", "write")),
    ("(09:26:53.{ms}) (COM3) ({way}) {h}", ("<<", ">>")),
    ("[09:26:53.{ms}] [{way}] {hex}", ("Rx", "Tx")),
    ("[{way}][09:26:53.{ms}] {hex}", ("RX", "TX")),
    ("[09:26:53.{ms}] {hex} {way}", ("RX", "TX")),
    ("[09:26:53.{ms}]{way}{hex} ", ("收←◆", "发→◇")),
    ("【2026-03-14 09:26:53:{ms}】{way}：{hex}", ("接收", "发送")),
    ("[2026/03/14 09:26:53.{ms}] {way} {hex}", ("←", "→")),
    ("2026年3月14日 09:26:53 {way}: {hex}", ("接收", "发送")),
    ("2026-03-14 09:26:53,{ms} - gateway - DEBUG - {way}: {run}", ("RX", "TX")),
    ("2026-03-14 09:26:53,{ms} DEBUG transaction:297 {way}: {py}", ("RECV", "SEND")),
    ("3/14/2026 09:26:53.{ms} [{way}] - {hex} ", ("RX", "TX")),
    ("09:26:53.{ms} COM3 {way} {n} {hex}", ("IN", "OUT")),
    ("09:26:53.{ms} {way} len={n} {hex}", ("RX", "TX")),
    ("09:26:53.{ms} | {way} | {hex} | {text}", ("RX", "TX")),
    ("09:26:53.{ms};{way};{hex}", ("RX", "TX")),
    ("09:26:53.{ms},{way},{run}", ("RX", "TX")),
    ("{i}\t09:26:53.{ms}\t{way}\t{n}\t{hex}\t{text}", ("Read", "Write")),
    ("09:26:53.{ms} {way}: {hex}", ("DEV -> PC", "PC -> DEV")),
    ("{i} 0.000{ms}12 tool.exe {way} Serial0 SUCCESS Length {n}: {hex}",
     ("IRP_MJ_READ", "IRP_MJ_WRITE")),
    ("--- 09:26:53.{ms} {way} {n} bytes ---\n{hex}\n", ("received", "sent")),
    ("[09:26:53.{ms}] {way}: {hex}", ("Rec", "Send")),
    ("{way}: {unbroken}", ("RX", "TX")),
    ("2026-03-14 09:26:53.{ms}000: {way}\n{hex}", ("DCE", "DTE")),
    ('{{"t": 1773480413.{ms}, "dir": "{way}", "data": "{run}"}}', ("rx", "tx")),
    ("【{way} 192.0.2.7 : 8234】：{hex}", ("Receive from", "Send to")),
    ("[09:26:53][D][uart_debug:114]: {way} {colons}", ("<<<", ">>>")),
    ("0000{i}: {way} Request, 14.03.2026 09:26:53.{ms}\nStatus: 0x00000000\n {hex}",
     ("Read", "Write")),
    ("{way}: {hex}", ("DCE", "DTE")),
    ("{way} device: {hex}", ("from", "to")),
    ("{way}: {hex}", ("Slave", "Master")),
    ("{way}:\n{hex}", ("Reply", "TX")),
    ("{way}: 14.03.2026 09:26:53.{ms}\n\n {hex}\n", ("Answer", "Request")),
    ("{way}\n{hex}", ("Received:", "Sent:")),
    ("[09:26:53.{ms}] {way} (COM3)\n0000: {hex:<92} {text}", ("Read data", "Written data")),
]  # fmt: skip


@pytest.mark.parametrize("layout", ONE_WAY)
def test_one_way(layout):
    result = run("decode", "--to", "compact", stdin=render(layout, None))
    assert (result.status, result.lines) == (0, RECEIVED), result.err


@pytest.mark.parametrize("layout,marks", TWO_WAY, ids=[f"{a} {b[0]}" for a, b in TWO_WAY])
def test_two_way(layout, marks):
    result = run("decode", "--to", "compact", "--mark-direction", stdin=render(layout, marks))
    expected = [f"{SENT[0]} T", *(f"{frame} R" for frame in RECEIVED[:3]), f"{SENT[1]} T"]
    expected += [f"{frame} R" for frame in RECEIVED[3:]]
    assert (result.status, result.lines) == (0, expected), result.err


def long_damaged_conversation():
    chance = random.Random(3)
    streams = {True: bytearray(IN * 300), False: bytearray(OUT * 100)}
    while streams[True]:
        received = chance.random() < 0.8 or not streams[False]
        size = chance.randrange(1, 30)
        read = bytes(streams[received][:size])
        del streams[received][:size]
        if chance.random() < 0.995:
            yield received, read


@pytest.mark.parametrize("layout,marks", [*((one, None) for one in ONE_WAY), *TWO_WAY])
def test_the_shortcut_through_repeated_lines_changes_nothing(layout, marks):
    text = render(layout, marks, list(long_damaged_conversation()))
    # Lines that end in CR alone take no shortcut.
    quick, plain = (
        run("decode", "--mark-direction", stdin=text.replace("\n", end)) for end in ("\n", "\r")
    )
    assert len(plain.lines) > 1400
    assert (quick.status, quick.lines, quick.err) == (plain.status, plain.lines, plain.err)


@pytest.mark.parametrize(
    "heading,layout",
    [
        ("=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2026.03.14 09:26:53 =~=~=~=~=~=~=~=~=~=~=~=", "{hex}"),
        ("Serial port COM3 opened\nBaud 115200, 8 data bits, 1 stop bit", "{hex}"),
        ("--- Miniterm on /dev/ttyUSB0  2000000,8,N,1 ---\n--- Quit: Ctrl+] ---", "{hex}"),
        ("Docklight Log File (HEX) - Started 14.03.2026 09:26:50.123", "{hex}"),
        ("MAC: DE:AD:BE:EF:00:01\nFirmware 1.02\nSerial number: 12 34 56 78", "{hex}"),
        ("Offset(h) 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F", "{hex}"),
        ("Time,Direction,Length,Data", "0.{ms},RX,{n},{hex}"),
        ("sep=;\nData;Time [ms]", "{run};{ms}"),
    ],
)
def test_headings_are_never_data(heading, layout):
    result = run("decode", "--to", "compact", stdin=f"{heading}\n{render(layout, None)}")
    assert (result.status, result.lines) == (0, RECEIVED), result.err


@pytest.mark.parametrize(
    "dump",
    [
        "xxd", "xxd -a", "xxd -g1", "xxd -g4 -u", "xxd -e", "xxd -c 13", "xxd -d", "xxd -i",
        "xxd -p",
        "hexdump", "hexdump -C", "hexdump -x", "hexdump -v", "od -tx1", "od -Ax -tx1z",
        "od -Ad -tx1", "od -An -tx1 -v", "od -x", "od -tx4", "od -tx8",
    ],
)  # fmt: skip
def test_real_dump_tools(dump):
    frames = [*RECEIVED, *["000#"] * 12, *SENT]
    raw = run("encode", "-m", "fixed13", "--to", "bin", *frames).raw
    text = subprocess.run(dump.split(), input=raw, capture_output=True, check=True).stdout
    result = run("decode", "--to", "compact", stdin=text)
    assert (result.status, result.lines) == (0, frames), result.err


@pytest.mark.parametrize("flags", ["", "-x", "-xx -tt", "-f -ttt -T", "-y -r"])
def test_real_strace(flags, tmp_path):
    raw, log = tmp_path / "bytes", tmp_path / "trace"
    raw.write_bytes(IN)
    trace = ["strace", *flags.split(), "-s", "999", "-o", log, "dd", "bs=7"]
    with raw.open("rb") as source:
        subprocess.run(trace, stdin=source, capture_output=True, check=True)
    result = run("decode", "--to", "compact", "--port", "0", log)
    assert (result.status, result.lines) == (0, RECEIVED), result.err


@pytest.mark.parametrize("flags", ["-x", "-x -v"])
def test_real_socat(flags):
    relay = ["socat", *flags.split(), "-b", "20", "-u", "-", "/dev/null"]
    log = subprocess.run(relay, input=IN, capture_output=True, check=True).stderr
    result = run("decode", "--to", "compact", stdin=log)
    assert (result.status, result.lines) == (0, RECEIVED), result.err
