"""The bus slcan:PORT, on which the bridge is an SLCAN adapter."""

import pytest
from adapters import answer_status
from relays import Device, Wire

OK, REFUSED = b"\r", b"\a"
FRAME = "AA C2 23 01 11 22 55"


@pytest.fixture
def rig(start, keep):
    def rig(settings):
        device = keep(Device())
        bridge = start(f"bridge {settings} port slcan:pty:slcan")
        return device, bridge, keep(Wire.open("slcan"))

    return rig


def ask(client, command, answer):
    client.write(command + b"\r")
    client.expect(answer)


@pytest.mark.parametrize(
    "settings, command, answer",
    [
        ("-m fixed13", b"S5", OK),  # no rate is known
        ("-m fixed13 --bitrate 250k", b"S5", OK),
        ("-m fixed13 --bitrate 250k", b"S6", REFUSED),
        ("-m fixed13 --bitrate 500k", b"s001C", OK),
        ("-m fixed13 --bitrate 500k", b"s011C", REFUSED),
        ("-m fixed13 --bitrate 83.333k", b"S9", OK),
        ("-d modbus-hub", b"S4", REFUSED),  # it leaves the factory at 500k
        ("-d usb-can-a", b"S9", REFUSED),
        ("-m fixed13", b"Y2", REFUSED),
        ("-m fixed69 --data-bitrate 2M", b"Y2", OK),
        ("-m fixed69 --data-bitrate 2M", b"Y5", REFUSED),
        ("-m fixed13", b"mFFFFFFFF", OK),
        ("-m fixed13", b"m00000000", REFUSED),
        ("-m fixed13", b"V", b"V0101\r"),
        ("-m fixed13", b"hello", REFUSED),
        ("-m fixed13", b"t1230", REFUSED),  # the channel is closed
        ("-m fixed13", b"O\rt1230\rT000001230", b"\rz\rZ\r"),
        ("-m fixed13", b"M1\rO\rt1230\rC\rM0\rO\rt1230", b"\r\r\a\r\r\rz\r"),  # as cangaroo
        ("-m fixed13", b"O\rt12321", OK + REFUSED),
        ("-m fixed13", b"O\rd1230", OK + REFUSED),
        ("-m fixed13", b"L\rt1230", OK + REFUSED),
        ("-m fixed13 --listen-only", b"O\rt1230", OK + REFUSED),
        ("", b"O\rt1230", OK + REFUSED),
    ],
)
def test_commands_are_answered_truthfully(rig, settings, command, answer):
    _, _, client = rig(settings)
    ask(client, command, answer)


def test_the_user_hears_of_a_refused_bit_rate(rig):
    _, bridge, client = rig("-m fixed13 --bitrate 250k")
    ask(client, b"S6", REFUSED)
    bridge.wait_for("refused the SLCAN command 'S6': the bit rate stays as it was")


def test_a_client_sets_the_bit_rate_and_the_silence_of_a_usb_can_a(rig):
    device, _, client = rig("-d usb-can-a")
    ask(client, b"S4", OK)
    answer_status(device, "AA 55 12 07 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 1A")
    ask(client, b"L", OK)
    device.expect("AA 55 12 07 01 00 00 00 00 00 00 00 00 02 00 00 00 00 00 1C")
    ask(client, b"C\rO\rt12321122", b"\r\rz\r")
    device.expect("AA 55 12 07 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 1A" + FRAME)


def test_savvycan_marks_an_extended_id_with_bit_31(rig):
    device, _, client = rig("-m usbcan")
    ask(client, b"O\rT98FEF1001AB", b"\rZ\r")
    device.expect("AA E1 00 F1 FE 18 AB 55")


def test_frames_reach_only_an_open_channel_and_each_client_starts_afresh(rig, keep):
    device, bridge, client = rig("-m usbcan")
    ask(client, b"Z1\rO", OK * 2)
    device.write(FRAME)
    line = client.read(14)
    assert line.startswith(b"t12321122") and int(line[9:13], 16) < 60_000
    client.write(b"t7FF1A")
    client.close()
    bridge.wait_for("the peer has gone")

    device.write(FRAME + "00 AA C0 00 00 55")
    bridge.wait_for("skipped 1 byte")
    client = keep(Wire.open("slcan"))
    ask(client, b"O", OK)
    device.write(FRAME)
    client.expect(b"t12321122\r")
    assert bridge.counters("from") == {"frames": 2, "invalid-record": 1, "channel-closed": 2}
    assert bridge.counters("to") == {"frames": 0, "incomplete": 1}


def test_a_client_that_never_reads_can_still_send(rig):
    device, bridge, client = rig("-m usbcan")
    client.write(b"O\r")
    for _ in range(100):
        client.write(b"t12321122\r" * 1000)
        device.expect(FRAME * 1000)
    client.close()
    assert bridge.counters("to") == {"frames": 100_000}
