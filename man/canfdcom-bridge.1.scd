canfdcom-bridge(1)

# NAME

canfdcom-bridge - send and receive CAN frames through a serial-CAN converter

# SYNOPSIS

*canfdcom-bridge* [_options_] _PORT_ [_BUS_]

# DESCRIPTION

Is the host of the converter at _PORT_, and passes frames between it and _BUS_.
_PORT_ is a serial device, tcp://HOST:PORT, listen://[HOST:]PORT or pty:PATH;
see *canfdcom*(7). It works in every mode but modbus-slave. It has been tried
against *canfdcom-emulate*(1) and emulated UARTs, and not on a real converter.

Once both ends are open, it prints one line with the word *ready* on stderr. It
runs until SIGINT, SIGTERM or SIGHUP, or as *--count* or *--linger* say, and
then prints its counters.

With no mode, it detects one from the traffic and only receives. Modes that look
alike from CAN differ towards it, so a wrong guess would put headers on the bus.

## Setting the adapter up

In usbcan and usbcan20, a bit rate makes it send the settings packet, which also
sets the protocol, code and mask, loopback, silence and single-shot, to a
profile's values or else to their defaults. With no bit rate the adapter is left
as it is. In slcan it closes the channel, sets the rates that were given and
opens it. If the adapter refuses one of these commands, the channel is closed
again and nothing is sent. Other converters cannot be set while they run; see
*canfdcom-config*(1).

## Pacing

Converters drop what they cannot send, and do not tell. So frames are written no
faster than the bus takes them, if the bit rate is known, with a fifth added for
stuff bits. Other nodes' traffic is not allowed for. A device's stated frame
rate and a profile's forward interval are kept too. In modes that need a gap
between serial frames, it leaves one and a half times the gap, plus 2 ms, or
8 ms on a pseudo-terminal. Whoever reads such a mode late, on a busy computer or
over TCP, joins two serial frames and cannot tell. A longer *--gap* at the
sending end makes that rarer.

A record whose rest has not come after a second of silence is dropped, so that
the next one cannot complete it.

It warns once when a second's traffic in either direction takes 80% of the
serial line.

## Slow readers

Each direction has its own queue, and neither waits for the other. A source that
can wait is made to, and then nothing is lost: stdin, a pseudo-terminal or TCP.
A UART and SocketCAN cannot wait, nor can a port whose gaps delimit its frames.
Their frames are dropped and counted when the queue is full: it holds 2048
serial frames towards the port, and 16384 frames towards the bus.

## A lost link

When the cable is pulled or the peer goes, it says so and drops any partial
frame. It tries again at least every 2 s, sets the adapter up again and goes on.
Queued frames, and those that come meanwhile, are dropped and counted, never
sent late; only a regular file on stdin waits. A TCP peer that falls silent
without closing is given up after about 5 s.

Bytes that the system had already taken when the link broke count as sent, and
may not have arrived.

# BUSES

*-*
	The default. Frames to send are read from stdin, in any form that
	*canfdcom-encode*(1) takes, and received ones are written to stdout. A bad
	line is reported and skipped. The end of stdin stops nothing by itself.

_INTERFACE_
	A SocketCAN interface, usually a virtual one that *candump*, Wireshark and
	the like then use: *sudo ip link add vcan0 up type vcan*. Classic and FD
	frames pass, and none is echoed back. An interface that goes down is waited
	for. A build with *-DCANFDCOM_SOCKETCAN=OFF* refuses this bus.

*slcan:*_PORT_
	Be an SLCAN adapter there, such as slcan:pty:/tmp/slcan or
	slcan:listen://3333, so that any program that speaks SLCAN can use the
	converter, with no root and no driver. It has been tried with python-can
	and *slcand*. Each client starts with the channel closed.

An SLCAN command that was carried out is answered with CR. Any other gets BEL,
and a warning, as few clients look at the answer.

*O*, *L*, *C*
	Open the channel, open it as with *--listen-only*, or close it.

*t*, *T*, *r*, *R*, *d*, *D*, *b*, *B*
	A frame. The answer is z or Z once it is queued, and BEL if it is dropped.

*S0* to *S9*, *s*_XXYY_, *Y*_N_
	A bit rate, the BTR0 and BTR1 of one, or a data rate in Mbit/s. A USB-CAN-A
	or an SLCAN adapter is set to a bit rate that it has. A rate that cannot be
	set is refused, unless it is the one in force or none is known. S9 is
	83.333k. S7 is 800k, and is also accepted where 750k is in force, which is
	what python-can means by it. The answer does not wait for an SLCAN adapter's
	own; if that refuses, the frames that follow get BEL.

*Z0*, *Z1*
	Time stamps off or on.

*M*_CODE_, *m*_MASK_
	Only the mask FFFFFFFF, which passes everything, is accepted. Use *--allow*.

*V*, *v*, *N*, *F*
	Fixed answers. The status flags are always 00, as converters do not pass bus
	errors on.

# OPTIONS

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--gap*
	How the converter is set; see *canfdcom*(7).

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line; see *canfdcom*(7). For a TCP port, give the line behind it.

*--allow* _LIST_
	Pass only these IDs, in both directions. A profile's *allow* acts only on
	frames from CAN, as it does in the converter.

*--bitrate* _RATE_, *--data-bitrate* _RATE_
	The rates of the bus, for pacing and for setting the adapter up.

*--listen-only*
	Never send a frame. An SLCAN adapter is made silent, and so is a USB-CAN-A
	if a bit rate is given. Any other converter still acknowledges frames on the
	bus, and a warning says so.

*--count* _N_
	Stop once _N_ frames from _PORT_ have been passed on.

*--linger* _MS_
	Stop this long after stdin has ended and all of it has left the port.

*--realtime*
	Keep the spacing of stdin's time stamps. After a hold-up the remaining
	frames keep their spacing, and do not leave in a burst.

*--to* log|compact|table|json|pcapng, *--iface* _NAME_, *--mark-direction*
	The form of the frames on stdout, as in *canfdcom-decode*(1). A frame has
	the time at which its last byte was read.

*--capture* _FILE_
	Write the bytes of _PORT_ to _FILE_, replacing it. See CAPTURE FORMAT.

*-h*, *--help*, *--version*
	Show the help or the version.

*--linger*, *--realtime* and *--to* apply only to the bus *-*.

# COUNTERS

On a signal, frames that are queued for the port get a quarter of a second to
leave, and the bus's reader gets as long as it keeps reading. The last two lines
on stderr then count each direction:

```
canfdcom-bridge: from CAN: 1200 frames; dropped: 1 bad-checksum
canfdcom-bridge: to CAN: 35 frames; dropped: 2 link-down, 4 filtered
```

These names count frames:

*link-down*
	There was no peer at the port, or the interface was down.

*queue-full*
	A source that cannot wait was faster than the destination.

*unsent*
	Still queued at the end.

*listen-only*, *no-mode*
	Not sent, because of *--listen-only* or because the mode was only detected.

*refused*
	Not sent, because an SLCAN adapter refused to be set up.

*filtered*, *channel-closed*
	Blocked by a filter or a profile's *direction*, or by a closed SLCAN channel. These two are no loss.

These count faults, each of which may be a line or a run of bytes. The first ten
of a kind are also reported as they happen.

*unreadable-line*, *error-frame*
	A line of stdin is no frame, or is an error frame.

*not-carried*
	The mode or the interface cannot carry the frame, or an SLCAN adapter
	refused a command or a frame that was already counted as sent.

*invalid-record*, *bad-checksum*, *incomplete*, *too-long*
	Bytes from the port are no record, fail their check, stop short, or exceed
	the limit of a serial frame.

*broken-sequence*
	A Modbus message has a lost, repeated or misplaced segment.

*line-error*
	A UART with parity reported an error. The whole serial frame is dropped.

# CAPTURE FORMAT

A capture is ASCII text, which *canfdcom-decode*(1) reads as it is. This is
format 1. Later versions of the tools will go on reading it.

*\# canfdcom capture, format 1*
	The first line.

*(*_SECONDS_*.*_MICROSECONDS_*) RX* _BYTES_
	One read from the port: the time since 1970, with six decimals, and the
	bytes as pairs of upper-case hex digits, each after one space. A read may
	hold several records, or a part of one.

*(*_SECONDS_*.*_MICROSECONDS_*) TX* _BYTES_
	One write to the port, likewise. Settings packets are included.

*\# link lost*
	The bytes that follow do not continue those before.

# EXIT STATUS

*0*
	Nothing was lost, or the reader of stdout closed it.

*1*
	Something was dropped, other than *filtered* and *channel-closed*.

*2*
	Bad usage or settings. Nothing was sent.

*3*
	The port or the bus could not be opened at the start, the interface was
	deleted, or stdout or the capture could not be written.

# EXAMPLES

Watch a bus through a USB-CAN-A, and type frames to send:

```
canfdcom-bridge -d usb-can-a --bitrate 500k /dev/ttyUSB0
```

Replay a log at its own pace, through a serial device server:

```
canfdcom-bridge -m fixed13 --realtime --linger 0 tcp://192.0.2.7:10001 < drive.log
```

Give a converter to python-can, which then opens /tmp/slcan with its slcan
interface:

```
canfdcom-bridge -p unit.toml /dev/ttyUSB0 slcan:pty:/tmp/slcan
```

Receive from an emulated adapter, and keep the bytes:

```
$ echo 181#0BB8 > bus.log
$ canfdcom-emulate -d usb-can-a pty:adapter < bus.log &
$ until [ -e adapter ]; do sleep 0.1; done
$ canfdcom-bridge -d usb-can-a --count 1 --to compact --capture seen.txt adapter
181#0BB8
$ kill %1
$ tail -n 1 seen.txt | cut -d ' ' -f 2-
RX AA C2 81 01 0B B8 55
```

The example scripts *emulate-and-bridge*, *bridge-to-python-can* and
*bridge-to-socketcan* need no hardware.

## As a service

The three files in the examples' *systemd* folder make the interface usbcan0
appear when a USB-CAN-A is plugged in. It stays when the adapter is pulled out,
so programs that use it survive a loose cable; *systemctl stop
canfdcom-bridge@usbcan0* removes it. Set the bit rate in the profile, read the
note in the rule, and install them:

```
sudo install -Dm644 -t /etc/canfdcom usbcan0.toml
sudo install -m644 canfdcom-bridge@.service /etc/systemd/system
sudo install -m644 90-canfdcom.rules /etc/udev/rules.d
```

# SEE ALSO

*canfdcom*(7), *canfdcom-profile*(5), *canfdcom-decode*(1),
*canfdcom-emulate*(1), *candump*(1)
