"""A client that talks GVRET as SavvyCAN does. It shares nothing with the bridge."""

import struct

from relays import Wire

GREETING = "E7 E7 F1 0C F1 06 F1 07 F1 01 F1 09"
ANSWER_SIZES = {0x0C: 1, 0x0D: 15, 0x06: 10, 0x07: 6, 0x01: 4, 0x09: 2}


class GvretClient:
    def __init__(self, port):
        self.wire = Wire.connect(port)
        self.answers = {}
        self.frames = []
        self.times = []
        self.ask(GREETING, 0x09)

    def ask(self, message, command):
        """Returns the body of the answer to this command."""
        self.answers.pop(command, None)
        self.wire.write(message)
        while command not in self.answers:
            self._read_message()
        return self.answers[command]

    def _read_message(self):
        start, command = self.wire.read(2)
        assert start == 0xF1
        if command != 0:
            self.answers[command] = self.wire.read(ANSWER_SIZES[command])
            return
        time, number, length = struct.unpack("<IIB", self.wire.read(9))
        *data, last = self.wire.read(length + 1)
        assert length <= 8 and last == 0
        name = f"{number & 0x7FFFFFFF:08X}" if number >> 31 else f"{number:03X}"
        self.frames.append(f"{name}#{bytes(data).hex().upper()}")
        self.times.append(time)

    def receive(self, count=1):
        while len(self.frames) < count:
            self._read_message()
        taken, self.frames = self.frames[:count], self.frames[count:]
        return taken

    def send(self, frame, bus=0):
        name, data = frame.split("#")
        number = int(name, 16) | (len(name) == 8) << 31
        header = struct.pack("<BBIBB", 0xF1, 0, number, bus, len(data) // 2)
        self.wire.write(header + bytes.fromhex(data) + b"\0")

    def set_bus(self, rate, listen_only=False):
        """Returns the flags and the rate that the device then reports."""
        self.wire.write(struct.pack("<BBIIB", 0xF1, 5, 3 << 30 | listen_only << 29 | rate, 0, 0))
        return struct.unpack("<BI5x", self.ask("F1 06", 0x06))

    def close(self):
        self.wire.close()
