"""Writes frames as other programs log them, and serial traffic as packet captures."""

import struct
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from pathlib import Path

from workload import FRAME_SPACING_US, START

ETHERNET, USBPCAP = 1, 249

HEADINGS = {
    "TRC": ";$FILEVERSION=2.1\n;$STARTTIME=46095.39\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n",
    "SavvyCAN's CSV": "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n",
    "a vendor's CSV": "序号,传输方向,时间标识,帧ID,帧格式,帧类型,数据长度,数据(HEX)\n",
    "python-can's messages": "",
    "candump's screen": "",
    "an Arduino's print": "",
    "mcp_can's print": "",
    "ELM327": "",
    "CRTD": "",
    "the USB-CAN-A's program": "NO  Direction  Time Scale  Frame Type  Frame Format  Frame ID\n",
}


def log_line(name: str, number: int, frame: str) -> str:
    digits, _, pairs = frame.partition("#")
    can_id, is_extended, data = int(digits, 16), len(digits) == 8, bytes.fromhex(pairs)
    seconds, size, spaced = number * FRAME_SPACING_US / 1e6, len(data), data.hex(" ").upper()
    if name == "TRC":
        start = f"{number:7} {seconds * 1000:13.3f} DT 1"
        return f"{start}  {digits.zfill(4):>8} Rx -  {size}    {spaced}\n"
    if name == "SavvyCAN's CSV":
        cells = data.ljust(8, b"\0").hex(",").upper()
        return f"{number * FRAME_SPACING_US},{can_id:08X},{is_extended},Rx,0,{size},{cells},\n"
    if name == "a vendor's CSV":
        kind = "扩展帧" if is_extended else "标准帧"
        return f"{number},接收,10:00:{seconds:06.3f},0x{can_id:08X},数据帧,{kind},{size},{spaced}\n"
    if name == "python-can's messages":
        marks = f"ID: {digits.zfill(4):>8}    {'SX'[is_extended]} Rx {'':14}"
        return f"Timestamp: {START + seconds:.6f}    {marks} DL: {size:2}    {spaced}\n"
    kind, clock = "Extended" if is_extended else "Standard", f"10:00:{seconds:06.3f}"
    if name == "an Arduino's print":
        return f"{number}  {digits}  {size}  {' '.join(f'{byte:X}' for byte in data)} \n"
    if name == "mcp_can's print":
        marked = " ".join(f"0x{byte:02X}" for byte in data)
        return f"{clock} -> {kind} ID: 0x{digits:<8}  DLC: {size}  Data: {marked}\n"
    if name == "ELM327":
        return f"{digits} {spaced}\n"
    if name == "CRTD":
        return f"{START + seconds:.6f} 1R{29 if is_extended else 11} {digits} {spaced}\n"
    if name == "the USB-CAN-A's program":
        words = [number, "Receive", clock, "Data frame", f"{kind} frame", f"{can_id:08x}", size]
        return "      ".join(map(str, [*words, spaced])) + "\n"
    return f"  can0  {digits:>8}   [{size}]  {spaced}\n"


def write_log(name: str, frames: list[str], path: Path, size: int) -> int:
    """Repeats the frames until the file has the size. Returns how many it holds."""
    block = "".join(log_line(name, *each) for each in enumerate(frames)).encode()
    repeats = size // len(block) + 1
    with path.open("wb") as file:
        file.writelines([HEADINGS[name].encode(), *[block] * repeats])
    return repeats * len(frames)


def write_pcap(path: Path, link: int, packets: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link))
        for number, packet in enumerate(packets):
            seconds, micros = divmod(number * FRAME_SPACING_US, 1_000_000)
            file.write(struct.pack("<4I", START + seconds, micros, *[len(packet)] * 2) + packet)


def tcp_packet(from_box: bool, sequence: int, acknowledged: int, flags: int, data: bytes) -> bytes:
    hosts, ports = ((7, 9), (8881, 50000)) if from_box else ((9, 7), (50000, 8881))
    addresses = b"".join(bytes([192, 0, 2, host]) for host in hosts)
    ip = struct.pack(">BxH4xBB2x", 0x45, 40 + len(data), 64, 6) + addresses
    tcp = struct.pack(">HHIIBBH4x", *ports, sequence, acknowledged, 0x50, flags, 4096)
    return bytes(12) + b"\x08\x00" + ip + tcp + data


def tcp_packets(records: list[bytes], count: int) -> Iterator[bytes]:
    """One record in each, which is the most work. Every fourth is acknowledged."""
    syn, rst, ack = 0x02, 0x04, 0x10
    yield tcp_packet(True, 0, 1, syn | ack, b"")
    sequence = 1
    for number, record in enumerate(islice(cycle(records), count)):
        yield tcp_packet(True, sequence, 1, ack, record)
        sequence += len(record)
        if number % 4 == 3:
            yield tcp_packet(False, 1, sequence, ack, b"")
    yield tcp_packet(True, sequence, 1, rst, b"")


def ftdi_packets(records: list[bytes], count: int) -> Iterator[bytes]:
    for record in islice(cycle(records), count):
        header = struct.pack("<HQIHBHHBBI", 27, 1, 0, 9, 1, 1, 5, 0x81, 3, 2 + len(record))
        yield header + b"\x01\x60" + record
