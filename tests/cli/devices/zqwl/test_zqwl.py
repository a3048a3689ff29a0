"""ZQWL adapters, with the packets that public drivers send."""

import pytest
from harness import run
from relays import Device, Running

OPEN = "493B4457 010001" + "00" * 13 + "452E"
HEARTBEAT = "5AFF 0000000000000000 20 0000000000 A5"


@pytest.mark.parametrize(
    "flags, code",
    [("--bitrate 500k", "25"), ("--bitrate 50k", "8A"), ("--bitrate 1M --data-bitrate 5M", "00")],
)
def test_the_bridge_sets_the_rates_and_opens_the_channel(keep, flags, code):
    device = keep(Device())
    words = ["-d", "zqwl", *flags.split(), device.path]
    bridge = keep(Running.tool("bridge", *words))
    bridge.send("181##1AA")
    device.expect("493B4257 0000" + code + "00" * 13 + "452E" + OPEN)
    device.write(HEARTBEAT + "5A 01 04 0CF00400 11 A5")
    device.expect("5A 01 01 80000181 AA A5")
    assert bridge.receive() == ["0CF00400#11"]
    assert "warning" not in bridge.err


def test_a_silent_adapter_gets_a_warning(keep):
    device = keep(Device())
    result = run("bridge", "-d", "zqwl", "--bitrate", "500k", "--send", "123#", device.path)
    assert "sends no heartbeat" in result.err


def test_a_rate_that_has_no_code_is_refused():
    result = run("bridge", "-m", "zqwl", "--bitrate", "83.333k", "unplugged")
    assert result.status == 2
    assert "zqwl takes 5k" in result.err
