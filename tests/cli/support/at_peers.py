"""Converters that take AT commands. They share no code with the tools or their emulator."""

from config_peers import Peer


class LinePeer(Peer):
    """Answers each line. `corrupt(line, answer)` returns what is sent instead."""

    end = b"\r\n"

    def __init__(self, corrupt=lambda line, answer: answer, **options):
        super().__init__(**options)
        self.corrupt = corrupt
        self.commands = []
        self._pending = b""

    def on_bytes(self, data):
        self._pending += data
        while self.end in self._pending:
            line, self._pending = self._pending.split(self.end, 1)
            self.commands.append(line.decode())
            self.send(self.corrupt(line.decode(), self.answer(line.decode())).encode())

    def written(self):
        return [line for line in self.commands if "=" in line and not line.endswith("?")]


class MadeUpCanfdcom(LinePeer):
    """Speaks the commands of tests/data/commands/format-1.toml, and ignores `stuck` ones."""

    def __init__(self, stuck=(), **options):
        super().__init__(**options)
        self.stuck = stuck
        self.values = {
            "BUS": "1000,7df,STD",
            "FD": "0,0,ISO,01",
            "TIMING": "1.0Mbps(80%),1.0Mbps(80%),(60,00018B2E,00C08A16)",
            "WORK": "1,BOTH",
            "SHOW": "00,005,0",
            "TERM": "0",
            "PORT": "115200,8,N,1,232",
        }
        self.stored = dict(self.values)
        self.filter = ["0,STD,1,00000001"]

    def answer(self, line):
        name, _, value = line.removeprefix("AT+").partition("=")
        if name in ("LOGIN", "RUN"):
            return "OK\r\n"
        if name == "STORE":
            self.stored = dict(self.values)
            return "OK\r\n"
        if name == "BOOT":
            self.values = dict(self.stored)
            return ""
        if name == "PASS":
            self.filter = [] if value == "NONE" else [*self.filter, value]
            return "OK\r\n"
        if name == "FD?":
            return f"OK\r\nAT+FD = {self.values['FD']}\r\n"
        if name.endswith("?") and name[:-1] in self.values:
            return f"+{name[:-1]}:{self.values[name[:-1]]}\r\nOK\r\n"
        if name not in self.values or not value:
            return "ERROR\r\n"
        if name not in self.stuck:
            self.values[name] = value
        return "OK\r\n"


class Ebyte(LinePeer):
    """An ECAN-401 after its manual, or with `e810` an E810-TTL-CAN01. What it hears outside
    command mode goes onto its bus."""

    def __init__(self, e810=False, **options):
        super().__init__(**options)
        self.e810 = e810
        self.end = b"\r" if e810 else b"\r\n"
        self.values = {"CAN": "100,70,NDTF", "UART": "115200,8,1,NONE,NFC", "MODE": "TRANS"}
        if not e810:
            self.values |= {"DIRECTION": "BOTHWAY", "UDMHT": "0,0"}
        self.in_command_mode = False
        self.on_bus = b""

    def on_bytes(self, data):
        if self.in_command_mode:
            return super().on_bytes(data)
        self.on_bus += data
        if self.on_bus.endswith(b"+++AT"):
            self.on_bus = self.on_bus[:-5]
            self.in_command_mode = True
            self.send(b"\r\nAT MODE\r\n")

    def answer(self, line):
        name, is_setting, value = line.removeprefix("AT+").partition("=")
        if name == "EXAT" or (name == "REBT" and self.e810):
            self.in_command_mode = False
            return "\r\n+OK\r\n"
        if is_setting and name in self.values:
            self.values[name] = value
            return "\r\n+OK\r\n"
        if self.e810 and name in self.values:
            return f"\r\n+OK={self.values[name]}\r\n"
        if not self.e810 and name.endswith("?") and name[:-1] in self.values:
            return f"\r\n+OK\r\n AT+{name[:-1]}={self.values[name[:-1]]} \r\n"
        return "\r\n+ERR=-2\r\n"


class Robstride(LinePeer):
    """RobStride's USB-CAN module. It takes settings only after AT+CG."""

    def __init__(self, stuck=False, **options):
        super().__init__(**options)
        self.stuck = stuck
        self.bitrate = 1_000_000
        self.configuring = False

    def answer(self, line):
        if line in ("AT+CG", "AT+AT"):
            self.configuring = line == "AT+CG"
            return "OK\r\n"
        if not line.startswith("AT+"):
            return ""
        name, _, value = line.partition("=")
        if not self.configuring or name != "AT+CAN_BAUD":
            return "ERROR\r\n"
        if value == "?":
            return f"+CAN_BAUD:{self.bitrate}\r\n"
        if not self.stuck:
            self.bitrate = int(value)
        return "OK\r\n"
