"""A Robotell USB-CAN, written from its protocol."""

import re

from config_peers import Peer

BITRATE, RETRANSMIT = 0x01FFFED0, 0x01FFFEA0


class Adapter(Peer):
    """It fills the bytes beyond a value with rubbish, and ignores writes if `stuck`."""

    def __init__(self, stuck=False):
        super().__init__()
        self.stuck = stuck
        self.values = {BITRATE: (500_000).to_bytes(4, "little"), RETRANSMIT: b"\0"}
        self.values |= {0x01FFFFF0: b"\xaa\x55\xa5\1\2\3\4\5", 0x01FFFFF1: b"\6\7\x08\x09"}
        self.writes = []
        self.frames = 0
        self._pending = b""

    def on_bytes(self, data):
        self._pending += data
        while found := re.match(rb"\xaa\xaa((?:\xa5?.){17}?)\x55\x55", self._pending, re.DOTALL):
            self._pending = self._pending[found.end() :]
            self._obey(re.sub(rb"\xa5(.)", rb"\1", found[1], flags=re.DOTALL))

    def _obey(self, body):
        if body[13] != 0xFF:
            self.frames += 1
            return
        name = int.from_bytes(body[:4], "little")
        if not body[15]:
            self.writes.append(name)
            if not self.stuck:
                self.values[name] = body[4 : 4 + body[12]]
        value = self.values[name]
        reply = body[:4] + value.ljust(8, b"\xee") + bytes([len(value), 0xFF, 1, 0])
        reply = re.sub(rb"([\xaa\x55\xa5])", b"\xa5\\1", reply + bytes([sum(reply) % 256]))
        self.send(b"\xaa\xaa" + reply + b"\x55\x55")
