"""Devices for canfdcom-config to talk to. They share no code with it, and misbehave on request."""

import os
import select
import socket
import termios
import threading
import tty

BAUDS = {getattr(termios, f"B{n}"): n for n in (4800, 9600, 19200, 38400, 57600, 115200, 2000000)}


class Peer:
    """The far end of a pseudo-terminal or of one TCP connection. It keeps all that it hears."""

    def __init__(self, tcp=False):
        self.heard = b""
        self._stop, self._stopper = os.pipe()
        self._owned = [self._stop, self._stopper]
        self._server = socket.create_server(("127.0.0.1", 0)) if tcp else None
        if self._server:
            self.port = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"
        else:
            self._line, near = os.openpty()
            tty.setraw(near)
            self._owned += [self._line, near]
            self.port = os.ttyname(near)
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        os.write(self._stopper, b"x")
        self._thread.join()
        for descriptor in self._owned:
            os.close(descriptor)
        if self._server:
            self._server.close()

    def _has_more(self, source):
        return source in select.select([source, self._stop], [], [])[0]

    def _serve(self):
        if self._server:
            if not self._has_more(self._server):
                return
            self._line = self._server.accept()[0].detach()
            self._owned.append(self._line)
        while self._has_more(self._line) and (data := os.read(self._line, 4096)):
            self.heard += data
            self.on_bytes(data)

    def host_baud(self):
        return None if self._server else BAUDS.get(termios.tcgetattr(self._line)[5])

    def send(self, data):
        os.write(self._line, data)

    def on_bytes(self, data):
        pass


class Scripted(Peer):
    """Answers each request of a list of (request, answer), in order."""

    def __init__(self, script, **options):
        super().__init__(**options)
        self.script = list(script)
        self._pending = b""

    def on_bytes(self, data):
        self._pending += data
        while self.script and self._pending.startswith(self.script[0][0]):
            request, answer = self.script.pop(0)
            self._pending = self._pending[len(request) :]
            self.send(answer)


def hub_packet(function, data=b""):
    return bytes([0xFF, len(data) + 5, function, *data, (function + sum(data)) % 256, 0x16])


def modbus(message):
    crc = 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return message + crc.to_bytes(2, "little")


class Hub(Peer):
    """A Modbus hub after its manual. `corrupt(function, reply)` returns what is sent instead.

    Only with `baud` is it deaf at other bauds; it ignores writes of the `stuck` functions."""

    def __init__(self, baud=None, corrupt=lambda function, reply: reply, stuck=(), **options):
        super().__init__(**options)
        self.baud = baud
        self.corrupt = corrupt
        self.stuck = stuck
        self.values = {3: 0, 4: 1, 5: 3}  # standard, single-shot, 500k
        self.version = b"V1.0"
        self.status = bytes(11)
        self.reports = []
        self.node = None
        self.detected = bytes(3)
        self.requests = []
        self._pending = b""

    def written(self):
        """The functions that it was sent, but for logins and heartbeats."""
        return [request[2] for request in self.requests if request[2] != 1]

    def log(self):
        return [request.hex(" ").upper() for request in self.requests]

    def on_bytes(self, data):
        if self.baud and self.baud != self.host_baud():
            return
        self._pending += data
        while len(self._pending) > 1 and len(self._pending) >= self._pending[1]:
            size = self._pending[1]
            request, self._pending = self._pending[:size], self._pending[size:]
            function, body = request[2], request[3:-2]
            assert request == hub_packet(function, body)
            self.requests.append(request)
            reply = self._obey(function, body)
            self.send(self.corrupt(function, b"" if reply is None else hub_packet(function, reply)))

    def _obey(self, function, data):
        if function == 0:
            if self.baud and 0 not in self.stuck:
                self.baud = int.from_bytes(data[:4], "big")
            return None
        if function == 1 and data == b"\0":
            return bytes([0, *self.values.values()])
        if function == 1:
            return b"\1" + self.status + (self.reports.pop(0) if self.reports else b"")
        if function in self.values:
            if function not in self.stuck:
                self.values[function] = data[0]
            return bytes([self.values[function]])
        if function == 9 and 9 not in self.stuck:
            self.version = data
        if function == 11:
            self.detected = self.node or self.detected
            return bytes([1 - data[0]])
        return {2: self.version, 10: data, 12: self.detected}.get(function, b"")
