"""--isotp, with the kernel's ISO-TP as the ECU, behind an emulated converter."""

import random
import socket
import subprocess

import pytest
from harness import PATIENCE
from relays import Running, until

STANDARD = "7E0", "7E8"
EXTENDED = "18DA10F1", "18DAF110"


@pytest.fixture(autouse=True)
def converter(start):
    try:
        socket.socket(socket.AF_CAN, socket.SOCK_DGRAM, socket.CAN_ISOTP).close()
    except OSError:
        pytest.skip("this kernel has no ISO-TP; with-vcan --qemu has")
    return start("emulate -m usbcan -b 2000000 pty:port vcan0")


def has_listener(can_id):
    with open("/proc/net/can/rcvlist_sff") as sff, open("/proc/net/can/rcvlist_eff") as eff:
        return any(can_id[-3:].lower() in line and "isotp" in line for line in [*sff, *eff])


@pytest.mark.parametrize(
    "ids, request_size, reply_size, pace",
    [
        (STANDARD, 7, 8, "-b 0 -m 0"),
        (STANDARD, 8, 7, "-b 1 -m 0"),
        (STANDARD, 4095, 4095, "-b 10 -m F5"),
        (EXTENDED, 120, 300, "-b 3 -m 14"),
    ],
)
def test_request_and_reply_arrive_whole(keep, start, ids, request_size, reply_size, pace):
    ours, theirs = ids
    dice = random.Random(request_size)
    request, reply = dice.randbytes(request_size), dice.randbytes(reply_size)
    # With -P a, the kernel refuses a frame that is not padded as it expects.
    ecu = f"-s {theirs} -d {ours} -p AA:CC -P a vcan0".split()
    receiver = keep(Running(["isotprecv", *pace.split(), *ecu]))
    until(lambda: has_listener(ours))

    bridge = start(
        f"bridge -m usbcan -b 2000000 --isotp --to compact --timeout {PATIENCE}s port"
        f" --send {ours}#{request.hex()} --expect {theirs}"
    )
    assert receiver.wait() == 0
    assert bytes.fromhex(receiver.lines[0]) == request
    subprocess.run(["isotpsend", "-b", *ecu], input=reply.hex(" "), text=True, check=True)
    assert (bridge.wait(), bridge.lines) == (0, [f"{theirs}#{reply.hex().upper()}"])
