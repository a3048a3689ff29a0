"""Writes serial traffic in each layout of tests/data/captures, and in those that people paste."""

import random
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

START = datetime(2026, 3, 14, 9, 26, 53)
SHOWN = bytes(byte if 32 <= byte < 127 else ord(".") for byte in range(256))


@dataclass(frozen=True)
class Read:
    number: int
    is_received: bool
    data: bytes

    @property
    def seconds(self) -> float:
        return self.number * 0.011

    @property
    def hex(self) -> str:
        return self.data.hex(" ").upper()

    def time(self, form: str = "%Y-%m-%d %H:%M:%S.%f") -> str:
        """%f gives milliseconds."""
        time = START + timedelta(seconds=self.seconds)
        return time.strftime(form.replace("%f", f"{time.microsecond // 1000:03}"))

    def way(self, received: str, sent: str) -> str:
        return received if self.is_received else sent

    def rows(self, form: str) -> str:
        parts = [(at, self.data[at : at + 16]) for at in range(0, len(self.data), 16)]
        return "".join(
            form.format(
                at=at,
                hex=part.hex(" "),
                halves=f"{part[:8].hex(' ')}  {part[8:].hex(' ')}".upper(),
                text=part.translate(SHOWN).decode(),
            )
            for at, part in parts
        )

    def each_byte(self, form: str) -> str:
        return "".join(form.format(self.seconds + n * 5e-6, b) for n, b in enumerate(self.data))


def socat_header(read: Read) -> str:
    time, size = read.time("%Y/%m/%d %H:%M:%S.000%f000"), len(read.data)
    first = 20 * read.number
    return f"{read.way('<', '>')} {time}  length={size} from={first} to={first + size - 1}\n"


def sigrok(read: Read) -> str:
    notes = (["Start bit", *f"{byte:08b}"[::-1], f"{byte:02X}", "Stop bit"] for byte in read.data)
    return "".join(f"uart-1: {note}\n" for each in notes for note in each)


def strace(read: Read) -> str:
    string, size = "\\x" + read.data.hex(" ").replace(" ", "\\x"), len(read.data)
    call = f'{read.way("read", "write")}(3, "{string}", {read.way("4096", str(size))})'
    return f"{START.timestamp() + read.seconds:.6f} {call} = {size}\n"


def request(read: Read) -> str:
    what, size = read.way("READ UP STATUS_SUCCESS", "WRITE DOWN "), len(read.data)
    data = f"{read.hex.lower()}  {read.data.translate(SHOWN).decode()}"
    time = read.time("%d/%m/%Y %H:%M:%S")
    return f"{read.number} {time} IRP_MJ_{what} {data} {size} {read.way('', str(size))} COM7  \r\n"


@dataclass(frozen=True)
class Layout:
    render: Callable[[Read], str]
    is_two_way: bool = False
    heading: str = ""
    encoding: str = "utf-8"


CLOCK = "%H:%M:%S.%f"
LAYOUTS = {
    "dashes": Layout(lambda r: r.data.hex("-").upper() + "\r\n"),
    "hercules": Layout(lambda r: "{" + r.hex.replace(" ", "}{") + "}"),
    "jpnevulator": Layout(lambda r: f"{r.time()}000:\n" + r.rows("{hex:<47}\t{text}\n")),
    "python-bytes": Layout(lambda r: f"{r.data!r}\n"),
    "saleae1": Layout(
        lambda r: r.each_byte("{:.15f},0x{:02X},,\r\n"),
        heading="Time [s],Value,Parity Error,Framing Error\r\n",
    ),
    "saleae2": Layout(
        lambda r: r.each_byte('"Async Serial","data",{:.7f},4.75e-06,0x{:02X}\n'),
        heading='name,type,start_time,duration,"data"\n',
    ),
    "sigrok": Layout(sigrok),
    "tio": Layout(lambda r: f"[{r.time(CLOCK)}] {r.hex.lower()} "),
    "arrows": Layout(lambda r: f"{r.way('<<<', '>>>')} {r.hex.lower()} \n", True),
    "docklight": Layout(
        lambda r: f"{r.time('%d.%m.%Y ' + CLOCK)} [{r.way('RX', 'TX')}] - {r.hex} \r\n", True
    ),
    "netassist": Layout(
        lambda r: f"[{r.time()}]# {r.way('RECV', 'SEND')} HEX/{len(r.data)} {r.way('from', 'to')}"
        f" 127.0.0.1 :10001 {r.way('<<<', '>>>')}\r\n{r.hex} \r\n\r\n",
        True,
    ),
    "port-monitor": Layout(
        lambda r: f"[{r.time('%d/%m/%Y %H:%M:%S')}] {r.way('Read', 'Written')} data (COM3) \t\r\n"
        + r.rows("    {hex:<47}   {text:<16} \t\r\n"),
        True,
        "\ufeff",
        "utf-16-le",
    ),
    "pyserial-spy": Layout(
        lambda r: r.rows(
            f"{r.seconds:010.3f} {r.way('RX', 'TX')}   {{at:04X}}  {{halves:<48}}  {{text:<16}}\n"
        ),
        True,
    ),
    "socat-verbose": Layout(
        lambda r: socat_header(r) + r.rows(" {hex:<47}  {text}\n") + "--\n", True
    ),
    "socat": Layout(lambda r: f"{socat_header(r)} {r.hex.lower()}\n", True),
    "sscom-english": Layout(
        lambda r: f"[{r.time(CLOCK)}]{r.way('IN←◆', 'OUT→◇')}{r.hex} {r.way('', '□')}\r\n", True
    ),
    "sscom": Layout(
        lambda r: f"[{r.time(CLOCK)}]{r.way('收←◆', '发→◇')}{r.hex} {r.way('', '□')}\r\n",
        True,
        encoding="gbk",
    ),
    "strace": Layout(strace, True),
    "uartassist": Layout(
        lambda r: f"[{r.time()}]# {r.way('RECV', 'SEND')} HEX>\r\n{r.hex} \r\n\r\n", True
    ),
    "xcom": Layout(
        lambda r: f"[{r.time()}]\r\n{r.way('RX', 'TX')}：{r.hex} \r\n", True, encoding="gbk"
    ),
    "decimal lists": Layout(lambda r: f"{list(r.data)}\n"),
    "dotted": Layout(lambda r: f"RX {r.data.hex('.').upper()} ({len(r.data)})\n"),
    "JSON": Layout(
        lambda r: f'{{"t": {r.seconds:.3f}, "dir": "{r.way("rx", "tx")}", "raw": "{r.hex}"}}\n',
        True,
    ),
    "Serial Port Monitor's table": Layout(request, True),
}

DUMPS = {
    "c-array": ("xxd -i", 6.1),  # and how many characters it writes for a byte
    "hexdump-canonical": ("hexdump -C", 4.9),
    "hexdump-words": ("hexdump", 3),
    "od": ("od -Ax -tx1z", 4.7),
    "xxd-plain": ("xxd -p", 2),
    "xxd": ("xxd", 4.2),
}


def reads_of(records: list[bytes], is_two_way: bool) -> Iterator[Read]:
    """Cuts the records at random places, as a serial driver does. One in four is sent."""
    chance = random.Random(1)
    streams = {True: bytearray(), False: bytearray()}
    for index, record in enumerate(records):
        streams[not is_two_way or index % 4 > 0] += record
    number = 0
    while streams[True] or streams[False]:
        is_received = chance.randrange(len(streams[True]) + len(streams[False])) < len(
            streams[True]
        )
        size = chance.randrange(2, 41)
        yield Read(number, is_received, bytes(streams[is_received][:size]))
        del streams[is_received][:size]
        number += 1


def write(name: str, records: list[bytes], path: Path, size: int) -> int:
    """Repeats the records until the file has the size. Returns how many it holds."""
    if name in DUMPS:
        command, growth = DUMPS[name]
        raw = b"".join(records)
        repeats = int(size / growth / len(raw)) + 1
        with path.open("wb") as file:
            subprocess.run(command.split(), input=raw * repeats, stdout=file, check=True)
        return repeats * len(records)
    layout = LAYOUTS[name]
    block = "".join(map(layout.render, reads_of(records, layout.is_two_way))).encode(
        layout.encoding
    )
    repeats = size // len(block) + 1
    with path.open("wb") as file:
        file.writelines([layout.heading.encode(layout.encoding), *[block] * repeats])
    return repeats * len(records)
