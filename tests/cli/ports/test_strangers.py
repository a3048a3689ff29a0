"""Peers over TCP that are not what we wait for."""

import ssl
import time
from contextlib import suppress

import pytest
from relays import Device, Server, Wire

BODY = b"\r\n\r\nO\rt6661FF\r"


def tls_hello():
    sent = ssl.MemoryBIO()
    client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_bio(ssl.MemoryBIO(), sent, False, "x")
    with suppress(ssl.SSLWantReadError):
        client.do_handshake()
    return sent.read()


STRANGERS = [
    ("HTTP", b"POST / HTTP/1.1\r\nContent-Type: text/plain"),
    ("HTTP", b"GET /" + b"x" * 9000 + b" HTTP/1.1"),
    ("TLS", tls_hello()),
    ("telnet", bytes.fromhex("FFFB03 FFFD03")),
]


@pytest.mark.parametrize("words", ["bridge -m usbcan port slcan:", "emulate -m slcan "])
def test_strangers_are_dropped_and_the_next_client_is_served(start, keep, words):
    device = keep(Device())
    running = start(f"{words}listen://0")
    for count, (name, greeting) in enumerate(STRANGERS, 1):
        keep(Wire.connect(running.tcp_port)).write(greeting + BODY)
        running.wait_for("dropped a client", count)
        assert name in running.messages[-1]
    keep(Wire.connect(running.tcp_port)).write(b"O\rt1230\r")
    if words.startswith("bridge"):
        device.expect("AA C0 23 01 55")
    else:
        assert running.receive() == ["123#"]
    assert running.stop() == 0


@pytest.mark.parametrize("reads, delay", [(False, 0), (False, 0.03), (True, 0)])
def test_a_server_that_closes_at_once_has_not_taken_the_frame(start, keep, reads, delay):
    server = keep(Server())
    bridge = start("bridge -m usbcan --send 123# --linger 500ms", server.url)
    line = server.accept()
    if reads:
        line.expect("AA C0 23 01 55")
    time.sleep(delay)
    line.close()
    assert bridge.wait() == 1
    assert bridge.counters("to") == {"frames": 0, "link-down": 1}
