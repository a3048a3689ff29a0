"""The bridge sets up SLCAN adapters of each dialect."""

import pytest
from adapters import (
    Arduino,
    BusyBus,
    Canable,
    Canable2,
    Cantact,
    Elmue,
    OldElmue,
    OldWeAct,
    Slcan,
    WeAct,
)
from config_peers import Peer
from harness import run
from relays import Server, Wire, until


def bridge(adapter, flags, stdin="123#1122\n"):
    return run("bridge", "-m", "slcan", "--linger", 0, *flags.split(), adapter.port, stdin=stdin)


@pytest.mark.parametrize(
    "kind, flags, rate",
    [
        *((kind, "--bitrate 250k", 250_000) for kind in (Slcan, Arduino, Canable, Canable2, WeAct)),
        (Slcan, "--bitrate 800k", 800_000),
        (Slcan, "--bitrate 83.3k", 83_333),
        (Slcan, "--btr 031C", 125_000),
        (Canable, "--bitrate 750k", 750_000),
        (Canable2, "--bitrate 83.3k --data-bitrate 2M", 83_333),
        (OldWeAct, "--bitrate 750k", 750_000),
        (WeAct, "--bitrate 800k --data-bitrate 4M", 800_000),
        (WeAct, "--bitrate 33.3k", 33_333),
        (Cantact, "--bitrate 750k", 750_000),
        (Elmue, "--bitrate 800k --data-bitrate 8M", 800_000),
        (OldElmue, "--bitrate 62.5k --data-bitrate 500k", 62_500),
    ],
)
def test_it_joins_at_the_rate_that_was_asked_and_leaves(kind, flags, rate):
    with kind() as adapter:
        result = bridge(adapter, flags)
    assert (result.status, adapter.joined, adapter.frames) == (0, [(rate, False)], ["t12321122"])
    assert not adapter.is_open and "warning" not in result.err


@pytest.mark.parametrize(
    "kind, flags",
    [
        (Arduino, "--bitrate 800k"),
        (Arduino, "--btr 031C"),
        (Slcan, "--bitrate 750k"),
        (Canable, "--bitrate 83.3k"),
        (Canable, "--bitrate 33.3k"),
        (Canable, "--bitrate 800k"),
        (Canable, "--btr 001C"),
        (Canable2, "--bitrate 800k"),
        (Canable2, "--bitrate 750k"),
        (OldWeAct, "--bitrate 800k"),
        (WeAct, "--btr 001C"),
        (Cantact, "--bitrate 800k"),
        (OldElmue, "--btr 001C"),
    ],
)
def test_a_rate_that_the_adapter_lacks_never_opens_the_channel(kind, flags):
    with kind() as adapter:
        result = bridge(adapter, flags)
    assert (result.status, adapter.joined) == (3, [])
    assert "it has the bit rates " in result.err and "250k, 500k" in result.err


def test_a_canable_has_no_can_fd():
    with Canable() as adapter:
        assert bridge(adapter, "--bitrate 500k --data-bitrate 2M").status == 3
    assert adapter.joined == []


def test_an_fd_frame_that_waited_for_the_set_up_of_a_canable_is_a_loss():
    with Canable(deaf=0.3) as adapter:
        result = bridge(adapter, "--bitrate 500k", stdin="123##1AABB\n")
    assert result.status == 1 and "no CAN FD" in result.err


def test_an_adapter_that_was_left_open_is_closed_when_it_lacks_the_rate():
    with Canable() as adapter:
        adapter.is_open = True
        assert bridge(adapter, "--bitrate 83.3k").status == 3
    assert not adapter.is_open


def test_a_client_may_give_the_rate_to_an_adapter_that_has_none(start, keep):
    with Slcan() as adapter:
        running = start("bridge -m slcan", adapter.port, "slcan:listen://0")
        running.wait_for("until it has a bit rate")
        keep(Wire.connect(running.tcp_port)).write(b"S6\rO\rt1230\r")
        until(lambda: adapter.frames)
    assert (adapter.joined, adapter.frames) == ([(500_000, False)], ["t1230"])


def test_a_board_that_restarts_is_asked_until_it_answers():
    with Arduino(deaf=1.5) as adapter:
        result = bridge(adapter, "--bitrate 500k")
    assert (result.status, adapter.joined) == (0, [(500_000, False)])
    assert adapter.frames == ["t12321122"]


def test_it_is_set_up_again_after_a_reconnect(start, keep):
    server = keep(Server())
    running = start("bridge -m slcan --bitrate 125k", server.url)
    for version, commands in (b"V0101", [b"S4", b"O"]), (WeAct.version, [b"S4", b"M0", b"O"]):
        adapter = keep(server.accept())
        adapter.expect(b"V\r")
        adapter.write(version + b"\r")
        while adapter.read(2) == b"V\r":
            pass
        for command in commands:
            adapter.write(b"\r")
            adapter.expect(command + b"\r")
        adapter.close()
    running.wait_for("reconnected")


@pytest.mark.parametrize("rate, command, differs", [("500k", b"S6", False), ("800k", b"S7", True)])
def test_an_adapter_that_never_answers_gets_the_usual_commands(rate, command, differs):
    with Peer() as adapter:
        result = bridge(adapter, f"--bitrate {rate}")
    assert adapter.heard.replace(b"V\r", b"") == b"C\r" + command + b"\rO\rt12321122\rC\r"
    assert result.err.count("warning") == 1 and "are not confirmed" in result.err
    assert (result.status, "their command for 800k" in result.err) == (0, differs)


@pytest.mark.parametrize("kind", [Slcan, Arduino, Canable, Canable2, WeAct, Elmue, OldElmue])
def test_listen_only_receives(start, keep, kind):
    with kind() as adapter:
        running = start("bridge -m slcan --bitrate 500k --listen-only --count 30", adapter.port)
        bus = keep(BusyBus(adapter, 500e3, b"t1230\r"))
        assert (running.wait(), running.receive()) == (0, ["123#"])
        bus.close()
    assert adapter.joined == [(500_000, kind in (Slcan, WeAct, Elmue, OldElmue))]
    assert ("may still acknowledge" in running.err) == (kind not in (WeAct, Elmue, OldElmue))


def test_a_weact_that_was_left_silent_transmits_again():
    with WeAct() as adapter:
        bridge(adapter, "--bitrate 500k --listen-only", stdin="")
        bridge(adapter, "--bitrate 500k")
    assert adapter.joined == [(500_000, True), (500_000, False)]


def test_it_warns_of_the_rate_after_power_up():
    with Canable() as adapter:
        assert "joins the bus at 125k" in bridge(adapter, "").err


def test_the_channel_is_closed_at_a_signal_and_when_the_reader_goes(start):
    with Slcan() as adapter:
        running = start("bridge -m slcan --bitrate 500k", adapter.port)
        until(lambda: adapter.is_open)
        running.stop()
        until(lambda: not adapter.is_open)
        running = start("bridge -m slcan --bitrate 500k", adapter.port, reading=False)
        until(lambda: adapter.is_open)
        running.process.stdout.close()
        adapter.send(b"t1230\r")
        until(lambda: not adapter.is_open)


@pytest.mark.parametrize("kind", [Canable2, Elmue])
def test_a_capture_of_the_set_up_decodes_without_damage(keep, kind):
    with kind() as adapter:
        bridge(adapter, "--bitrate 500k --capture seen.txt")
    result = run("decode", "-m", "slcan", "--to", "compact", "seen.txt")
    assert (result.status, result.lines) == (0, ["123#1122"])


def test_auto_finds_the_rate_in_silence_on_a_weact(keep):
    with WeAct() as adapter:
        bus = keep(BusyBus(adapter, 125e3, b"t1230\r"))
        result = bridge(adapter, "--bitrate auto")
        bus.close()
    assert (result.status, adapter.frames) == (0, ["t12321122"]) and "at 125k" in result.err
    assert [rate for rate, silent in adapter.joined if not silent] == [125_000]


@pytest.mark.parametrize("kind", [Slcan, Canable2, Peer])
def test_auto_refuses_an_adapter_whose_silence_is_unreliable(kind):
    with kind() as adapter:
        result = bridge(adapter, "--bitrate auto")
    assert (result.status, adapter.heard.replace(b"V\r", b"").replace(b"C\r", b"")) == (3, b"")


@pytest.mark.parametrize("kind", [Elmue, OldElmue])
@pytest.mark.parametrize(
    "flags, frame, advice",
    [("", "123#", "give --bitrate"), ("--bitrate 500k", "123##1", "give --data-bitrate")],
)
def test_a_canable_2_5_needs_its_rates(kind, flags, frame, advice):
    with kind() as adapter:
        result = bridge(adapter, flags, stdin=f"{frame}\n")
    assert result.status == 1 and advice in result.err


@pytest.mark.parametrize("kind, version", [(Slcan, b"Acme\t" * 36), (Canable, b"my firmware 1.0")])
def test_an_unknown_version_gets_a_warning_and_no_other_complaint(kind, version):
    with kind(version=version) as adapter:
        result = bridge(adapter, "--bitrate 800k" if kind is Slcan else "--bitrate 500k")
    assert (result.status, adapter.frames) == (0, ["t12321122"])
    assert result.err.count("warning") == 1 and "are not confirmed" in result.err
    assert "baud" not in result.err and ("command for 800k" in result.err) == (kind is Slcan)


@pytest.mark.parametrize("kind, line", [(OldWeAct, "r70120000"), (WeAct, "r7012")])
def test_a_remote_frame_has_filler_only_where_it_is_needed(start, kind, line):
    with kind(deaf=0.2) as adapter:
        running = start("bridge -m slcan --bitrate 500k", adapter.port)
        for count in 1, 2:  # during the set-up, and after it
            running.send("701#R2")
            until(lambda: len(adapter.frames) == count)
        adapter.send(b"r701105\r")
        assert (running.receive(), running.stop()) == (["701#R1"], 0)
    assert adapter.frames == [line, line]


def test_filler_is_no_time_stamp_but_a_time_stamp_is():
    def decode(text):
        return run("decode", "-m", "slcan", stdin=text.encode().hex(" ")).lines

    filled = "".join(f"r701{length}{'12' * length}\r" for length in range(9))
    assert decode(filled) == decode("".join(f"r701{length}\r" for length in range(9)))
    times = [float(line[1:18]) for line in decode("t70100001\rr70120002\rr70130003\r")]
    assert times == [0.001, 0.002, 0.003]


@pytest.mark.parametrize("kind", [Slcan, Canable, Elmue])
def test_the_baud_rate_is_no_limit_for_a_usb_device(start, kind):
    with kind() as adapter:
        running = start("bridge -m slcan -b 9600 --bitrate 500k", adapter.port)
        running.send("123#")
        until(lambda: adapter.frames)
        adapter.send(b"t1230\r" * 400)
        running.receive(400)
        running.stop()
    assert ("capacity" in running.err) == (kind is Slcan)
