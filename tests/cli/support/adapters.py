"""Adapters that misbehave as their firmware does. They share nothing with our emulator."""

import threading
import time

from config_peers import Peer

COMMON_RATES = dict(zip("01234568", [10e3, 20e3, 50e3, 100e3, 125e3, 250e3, 500e3, 1e6]))
STATUS = bytes.fromhex("AA 55 04").ljust(19, b"\0") + b"\4"


def answer_status(wire, expected):
    """As a USB-CAN-A, answers the requests for its status and then expects these bytes."""
    wire.expect(STATUS)
    wire.write(STATUS)
    while (packet := wire.read(20)) == STATUS:
        pass
    expected = bytes.fromhex(expected)
    assert packet + wire.read(len(expected) - 20) == expected


class Slcan(Peer):
    """A Lawicel CANUSB. `joined` has the rate and the silence of each time that it opened."""

    version = b"V1013"
    rates = {**COMMON_RATES, "7": 800e3}
    takes_btr = True
    answers = True
    never_answered = None
    first_rate = None

    def __init__(self, deaf=0, version=None, reply=None, **options):
        super().__init__(**options)
        self.version = version or self.version
        self.deaf = deaf
        self.reply = reply
        self.rate = self.first_rate
        self.is_open = self.silent = False
        self.commands, self.joined, self.frames = [], [], []
        self._awake_at = None
        self._line_so_far = b""

    def on_bytes(self, data):
        self._awake_at = self._awake_at or time.monotonic() + self.deaf
        if time.monotonic() < self._awake_at:
            return
        *lines, self._line_so_far = (self._line_so_far + data).split(b"\r")
        for line in map(bytes.decode, lines):
            self.commands.append(line)
            if line == "V":
                self.send(self.version + b"\r")
                continue
            obeyed = bool(line) and self.obey(line[0], line[1:])
            if self.answers and line != self.never_answered:
                self.send(b"\r" if obeyed else b"\a")
            if self.reply and obeyed and line[0] in "tT":
                self.send(self.reply)

    def obey(self, letter, value):
        if letter in "tTrR" and self.is_open and not self.silent:
            self.frames.append(letter + value)
        elif letter == "C" and self.is_open:
            self.is_open = False
        elif self.is_open:
            return False
        elif letter == "S" and value in self.rates:
            self.rate = self.rates[value]
        elif letter == "s" and self.takes_btr:
            btr0, btr1 = bytes.fromhex(value)
            self.rate = 8e6 / (btr0 % 64 + 1) / (3 + btr1 % 16 + btr1 // 16 % 8)
        else:
            return self.obey_mode(letter, value)
        return True

    def obey_mode(self, letter, value):
        return letter in "OL" and self.join(silent=letter == "L")

    def join(self, silent):
        if self.rate:
            self.is_open, self.silent = True, silent
            self.joined.append((round(self.rate), silent))
        return self.is_open


class Arduino(Slcan):
    rates = {**COMMON_RATES, "7": 500e3}
    takes_btr = False

    def join(self, silent):
        return super().join(False)


class WeAct(Slcan):
    version = b"WeAct Studio V1.0.0.6_4e1c9a2"
    rates = {**COMMON_RATES, "7": 800e3, "9": 83333, "A": 75e3, "B": 62500, "C": 33333, "D": 5e3}
    takes_btr = False
    first_rate = 125e3

    def obey_mode(self, letter, value):
        assert letter != "X", "it has entered its bootloader"
        if letter == "M" and value in ("0", "1"):
            self.silent = value == "1"
            return True
        return letter == "Y" and value in "12345" or letter == "O" and self.join(self.silent)


class OldWeAct(WeAct):
    version = b"WeAct Studio V1.0.0.2_77b02d1"
    rates = {**WeAct.rates, "7": 750e3}

    def obey(self, letter, value):
        lacks_filler = letter == "r" and len(value) != 4 + 2 * int(value[3])
        return not lacks_filler and super().obey(letter, value)


class Elmue(WeAct):
    version = (
        b"+Board: Multiboard\tMCU: STM32G431\tDevID: 1128\tFirmware: 2492440\tSlcan: 105"
        b"\tClock: 160\tChannels: 1\tQuartz: Yes\tLimits: 512,256,128,128,32,32,16,16"
        b"\tHAL: 1.2.5\tSerial: 208A347D4B345017"
    )
    never_answered = "C"
    first_rate = None

    def obey(self, letter, value):
        if letter == "C":
            self.rate, self.silent = None, False
        return super().obey(letter, value)

    def obey_mode(self, letter, value):
        return value in "012458" if letter == "Y" else super().obey_mode(letter, value)


class OldElmue(Elmue):
    answers = False


class Canable(WeAct):
    version = b"9fddea4 github.com/normaldotcom/canable-fw.git"
    rates = {**COMMON_RATES, "7": 750e3}
    answers = False

    def join(self, silent):
        return super().join(False)


class Cantact(Canable):
    version = b"9fddea4 github.com/normaldotcom/cantact-fw.git"


class Canable2(Canable):
    version = b"16e7497-dirty github.com/normaldotcom/canable2.git"
    rates = {**COMMON_RATES, "7": 1_428_571, "9": 83333}


class UsbCanA(Peer):
    """It is deaf for a while after power-up, an ID list and a change of baud rate."""

    RATES = [1e6, 800e3, 500e3, 400e3, 250e3, 200e3, 125e3, 100e3, 50e3, 20e3, 10e3, 5e3]
    BAUDS = [2000000, 1228800, 115200, 38400, 19200, 9600]

    def __init__(self, plugged_in_now=True, answers=True, **options):
        super().__init__(**options)
        self.answers = answers
        self.baud = self.BAUDS[0]
        self.rate = self.listed = None
        self.silent = False
        self.joined, self.frames = [], []
        self._awake_at = None if plugged_in_now else 0
        self._pending = b""

    def _blink(self):
        self._awake_at = time.monotonic() + 0.7 * (self.BAUDS.index(self.baud) + 1)

    def on_bytes(self, data):
        if self._awake_at is None:
            self._blink()
        if time.monotonic() < self._awake_at:
            return
        self._pending += data
        while len(self._pending) >= 5 and len(self._pending) >= (size := self._size()):
            record, self._pending = self._pending[:size], self._pending[size:]
            self._obey(record)

    def _size(self):
        _, kind, function, count = self._pending[:4]
        if kind != 0x55:
            return 5 + (2 if kind & 0x20 else 0) + kind % 16
        return 5 + 4 * count if function in (0x10, 0x11) else 20

    def _obey(self, record):
        if record[1] != 0x55:
            self.frames.append(record.hex(" ").upper())
        elif record[2] == 0x04 and self.answers:
            self.send(record)
        elif record[2] == 0x12:
            self.rate, self.silent = round(self.RATES[record[3] - 1]), bool(record[13] & 2)
            self.joined.append((self.rate, self.silent))
        elif record[2] == 0x06:
            self.baud = self.BAUDS[record[3]]
            self._blink()
        elif record[2] in (0x10, 0x11):
            self.listed = record[3]
            self._pending = b""
            self._blink()


class BusyBus:
    """Has the adapter report a frame every 20 ms, as long as it is set to `rate`."""

    def __init__(self, adapter, rate, frame):
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(adapter, rate, frame))
        self._thread.start()

    def _run(self, adapter, rate, frame):
        while not self._stopped.wait(0.02):
            if rate in (None, adapter.rate) and getattr(adapter, "is_open", True):
                adapter.send(frame)

    def close(self):
        self._stopped.set()
        self._thread.join()


class Echoing(Peer):
    """An RS-485 line whose adapter hears itself."""

    def on_bytes(self, data):
        self.send(data)
