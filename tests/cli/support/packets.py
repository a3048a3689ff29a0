"""Writes packet captures: pcap and pcapng, with network, USB and CAN packets in them."""

import ipaddress
import struct

START = 1_700_000_000
FIN, SYN, RST, ACK = 0x01, 0x02, 0x04, 0x10
ETHERNET, RAW, COOKED, USBMON, SOCKETCAN, USBPCAP, COOKED_2 = 1, 101, 113, 220, 227, 249, 276


def pcap(link, packets, order="<", nanoseconds=False, snap=None):
    """The packets are a millisecond apart."""
    magic, tick = (0xA1B23C4D, 1_000_000) if nanoseconds else (0xA1B2C3D4, 1000)
    parts = [struct.pack(f"{order}IHHiIII", magic, 2, 4, 0, 0, 262144, link)]
    for index, packet in enumerate(packets):
        kept = packet[:snap]
        time = START + index // 1000, index % 1000 * tick
        parts += [struct.pack(f"{order}IIII", *time, len(kept), len(packet)), kept]
    return b"".join(parts)


def pcapng(link, packets, order="<"):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        size = struct.pack(f"{order}I", len(body) + 12)
        return struct.pack(f"{order}I", kind) + size + body + size

    parts = [block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1))]
    parts.append(block(1, struct.pack(f"{order}HHIHHB3xI", link, 0, 0, 9, 1, 9, 0)))
    for index, packet in enumerate(packets):
        ticks = divmod(START * 10**9 + index * 10**6, 2**32)
        header = struct.pack(f"{order}5I", 0, *ticks, len(packet), len(packet))
        parts.append(block(6, header + packet))
    return b"".join(parts)


def ip(source, target, protocol, body):
    source, target = ipaddress.ip_address(source), ipaddress.ip_address(target)
    if source.version == 6:
        header = struct.pack(">IHBB", 6 << 28, len(body), protocol, 64)
    else:
        header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(body), 0, 0x4000, 64, protocol, 0)
    return header + source.packed + target.packed + body


def tcp(source, target, sequence, data=b"", flags=ACK, acknowledged=None):
    """An end is (address, port). Without `acknowledged`, the segment has no ACK flag."""
    flags = flags & ~ACK if acknowledged is None else flags | ACK
    numbers = sequence % 2**32, (acknowledged or 0) % 2**32
    header = struct.pack(">HHIIBBHHH", source[1], target[1], *numbers, 0x50, flags, 4096, 0, 0)
    return ip(source[0], target[0], 6, header + data)


def udp(source, target, data):
    header = struct.pack(">HHHH", source[1], target[1], 8 + len(data), 0)
    return ip(source[0], target[0], 17, header + data)


def ether_type(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00"


def ethernet(packet, tags=b""):
    return (bytes(12) + tags + ether_type(packet) + packet).ljust(60, b"\xee")


def usbpcap(device, endpoint, data, kind=3, completes=None, status=0):
    """Data goes with the submission on its way to the device, and with the completion back."""
    completes = endpoint >= 0x80 if completes is None else completes
    fields = 1, status, 9, completes, 1, device, endpoint, kind, len(data)
    stage = b"\x03" if kind == 2 else b""
    return struct.pack("<HQIHBHHBBI", 27 + len(stage), *fields) + stage + data


def usbmon(device, endpoint, data, kind=3, order="<"):
    event = b"C" if endpoint >= 0x80 else b"S"
    fields = 1, event, kind, endpoint, device, 1, b"-", 0, 0, 0, 0, len(data), len(data)
    return struct.pack(f"{order}QcBBBHcBqiiII24x", *fields) + data


def device_descriptor(vendor, product):
    return struct.pack("<BBHBBBBHHHBBBB", 18, 1, 0x200, 0, 0, 0, 8, vendor, product, 0, 1, 2, 3, 1)
