"""Serial devices as other programs and containers leave them."""

import os
import subprocess

from harness import run


def settings_of(port):
    return subprocess.check_output(["stty", "-F", port, "-a"], text=True).split()


def test_flow_control_that_was_left_on_is_turned_off(start, cable):
    for port in cable:
        subprocess.run(["stty", "-F", port, "crtscts", "ixon", "ixoff", "cmspar"], check=True)
        assert "crtscts" in settings_of(port)
    emulator = start("emulate -m slcan", cable[0])
    bridge = start("bridge -m slcan", cable[1])
    bridge.send("111#1113")
    assert emulator.receive() == ["111#1113"]
    for port in cable:
        assert {"-crtscts", "-ixon", "-ixoff", "-cmspar"} <= set(settings_of(port))


def test_a_renamed_device_node_is_opened(start, cable):
    """As `docker --device /dev/ttyUSB0:/dev/converter` makes it."""
    status = os.stat(cable[1])
    os.mknod("/dev/converter", status.st_mode, status.st_rdev)
    try:
        emulator = start("emulate -m slcan -b 57600", cable[0])
        bridge = start("bridge -m slcan -b 57600 /dev/converter")
        assert "/dev/converter at 57600 8N1" in bridge.err
        bridge.send("123#11")
        assert emulator.receive() == ["123#11"]
        assert "in use by another program" in run("bridge", "/dev/converter").err
    finally:
        os.unlink("/dev/converter")
