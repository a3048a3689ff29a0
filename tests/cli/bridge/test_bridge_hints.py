"""The bridge says why nothing comes."""

import os
import random
import subprocess

import pytest
from harness import command, run
from relays import Device, Wire, numbered


@pytest.fixture
def device(keep):
    return keep(Device())


def encoded(mode, frames):
    return run("encode", "-m", mode, "--to", "bin", *frames).raw


@pytest.mark.parametrize("mode", ["usbcan", "usbcan20", "fixed13", "slcan"])
def test_joining_in_the_middle_of_a_frame_is_no_loss(start, device, mode):
    frames = [f"123#F1F2F3F4F5F6F7{number:02X}" for number in range(0xE0, 0xF0)]
    bridge = start(f"bridge -m {mode} port")
    device.write(encoded(mode, frames)[3:])
    assert bridge.receive(15) == frames[1:]
    assert (bridge.counters("from"), bridge.wait()) == ({"frames": 15}, 0)


def test_damage_with_no_frame_after_it_is_a_loss(start, device):
    bridge = start("bridge -m usbcan --timeout 3s port")
    device.write("01 02 03")
    assert bridge.wait() == 1 and "skipped 3 bytes" in bridge.err


@pytest.mark.parametrize("given, real", [("usbcan", "fixed13"), ("fixed13", "usbcan")])
def test_it_names_the_mode_that_fits(start, device, given, real):
    bridge = start(f"bridge -m {given} port")
    device.write(encoded(real, numbered(40)[0]))
    bridge.wait_for(f"these bytes fit --mode {real}")
    assert bridge.stop() == 1


def test_it_blames_the_baud_for_noise(start, device):
    bridge = start("bridge -m usbcan -b 9600 port")
    device.write(bytes(random.Random(1).choices([0x00, 0x80, 0xF8, 0xFE, 0x78], k=400)))
    bridge.wait_for("the baud rate looks wrong; it is set to 9600 8N1")


def test_the_ready_line_shows_the_baud(start, device):
    assert " at 2000000 8N1, usbcan" in start("bridge -d usb-can-a port").err


def test_a_person_is_told_what_to_check_and_a_script_is_not(device, keep):
    far, near = os.openpty()
    words = ["-d", "usb-can-a", "--timeout", "4s", "port"]
    subprocess.run(command("bridge", *words), stdin=subprocess.DEVNULL, stderr=near, check=True)
    shown = keep(Wire(far)).unread().decode()
    os.close(near)
    assert shown.count("nothing has arrived") == 1 and "--bitrate" in shown
    assert "nothing has arrived" not in run("bridge", *words).err
