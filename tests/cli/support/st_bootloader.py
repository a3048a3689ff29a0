"""A bootloader that behaves as the one in ST's application note AN4657 does."""

import binascii
import os
import select

from relays import Device, in_background

ACK, NAK, CAN, EOT = b"\x06", b"\x15", b"\x18", b"\x04"
MENU = b"\r\n== Main Menu ==\r\n  Download image to the internal Flash ----- 1\r\n\n"
SIZES = {b"\x01": 128, b"\x02": 1024}


class StBootloader(Device):
    """It shows a menu and waits for the key 1. It answers a damaged packet and each second of
    silence with C, and cancels at the sixth in a row. A block out of turn gets NAK, even a repeat.

    A bit is flipped in the packets whose numbers are in `flipped`; they count from 1 as they come.
    """

    def __init__(self, flipped=(), echoes=False):
        super().__init__()
        self.flipped = flipped
        self.echoes = echoes
        self.packets = 0
        self.size = None
        self.flash = b""
        self.verdict = None
        self.thread = in_background(self._run)

    def _take(self, count, patience=1):
        data = b""
        while len(data) < count and select.select([self.descriptor], [], [], patience)[0]:
            block = os.read(self.descriptor, count - len(data))
            if self.echoes:
                self.write(block)
            data += block
        return data

    def _packet(self):
        """A block as (number, data), EOT, CAN, or None for silence and damage."""
        start = self._take(1)
        if start in (EOT, CAN):
            return start
        if start not in SIZES:
            return None
        rest = bytearray(self._take(SIZES[start] + 4))
        self.packets += 1
        if len(rest) < SIZES[start] + 4:
            return None
        rest[40] ^= self.packets in self.flipped
        is_sound = rest[0] ^ rest[1] == 0xFF and binascii.crc_hqx(rest[2:], 0) == 0
        return (rest[0], bytes(rest[2:-2])) if is_sound else None

    def _run(self):
        try:
            self.write(MENU)
            while self._take(1, patience=None) != b"1":
                self.write(b"Invalid Number !\r")
            self.write(b"Waiting for the file to be sent ... (press 'a' to abort)\n\r")
            self.verdict = self._receive()
        except (OSError, TypeError):
            pass  # the test has closed the line

    def _receive(self):
        expected = errors = 0
        while True:
            packet = self._packet()
            errors = errors + (self.size is not None) if packet is None else 0
            if errors > 5 or packet == CAN:
                self.write(CAN * 2)
                return "cancelled"
            if packet is None:
                self.write(b"C")
            elif packet == EOT:
                self.write(ACK)
                expected = 0
            elif packet[0] != expected % 256:
                self.write(NAK)
            elif expected > 0:
                self.flash += packet[1]
                self.write(ACK)
                expected += 1
            elif packet[1][0] == 0:
                self.write(ACK + b"\n\n\r Programming Completed Successfully!\n\r")
                return "programmed"
            else:
                digits = packet[1].split(b"\0", 1)[1][:16].split(b" ")[0]
                if not digits.isdigit():
                    self.write(CAN * 2)
                    return "no size"
                self.size = int(digits)
                self.write(ACK + b"C")
                expected = 1
