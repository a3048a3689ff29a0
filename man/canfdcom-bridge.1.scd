canfdcom-bridge(1)

# NAME

canfdcom-bridge - send and receive CAN frames through a serial-CAN converter

# SYNOPSIS

*canfdcom-bridge* [_options_] _PORT_ [_BUS_...]

# DESCRIPTION

The bridge talks to the converter at _PORT_. By default it prints the frames
that it receives, and transmits the frames that it reads from stdin. With _BUS_,
it shares the converter with other programs instead. See BUSES.

_PORT_ is a serial port, a network address or a pseudo-terminal. See
*canfdcom*(7) for ports, devices and modes. The bridge works in every mode
except modbus-slave. The peer is the device or program at the other end of
_PORT_, and the link is the connection to it.

When both ends are open, the bridge prints one line with the word *ready* on
stderr. It runs until you stop it with Ctrl-C or a signal (SIGINT, SIGTERM or
SIGHUP), or until an option ends it.

If you give no mode, the bridge detects one from the traffic. It then only
receives, because a wrong guess would put header bytes on the bus.

# EXAMPLES

Watch a bus through a USB-CAN-A, with one row for each ID:

```
canfdcom-bridge -d usb-can-a --bitrate 500k --to live /dev/ttyUSB0
```

Read an object from CANopen node 1. The exit status is 1 if there is no reply:

```
canfdcom-bridge -d usb-can-a --send 601#4018100100000000 --expect 581#43 COM3
```

Replay a log at its own pace, through a serial device server:

```
canfdcom-bridge -m fixed13 --realtime --linger 0 tcp://192.0.2.7:10001 < drive.log
```

Keep a log, and give the converter to python-can, which opens /tmp/slcan with
its slcan interface:

```
canfdcom-bridge -p unit.toml --log bus.blf /dev/ttyUSB0 slcan:pty:/tmp/slcan
```

Receive from an emulated adapter, and keep the serial bytes:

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

The scripts in the examples folder need no hardware: *canopen-read*,
*obd-query*, *heartbeat*, *back-to-back*, *emulate-and-bridge*,
*bridge-to-python-can* and *bridge-to-socketcan*.

# OPTIONS

A _TIME_ is a number with *ms*, *s*, *min*, *h* or *d*, such as 20ms or 1.5s, up
to a year. A number without a unit is milliseconds.

## The converter

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--layout*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*
	How the converter is set. See *canfdcom*(7).

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line. For a TCP port, give the serial line behind it.

*--bitrate* _RATE_|auto, *--data-bitrate* _RATE_
	The bit rates of the bus. The bridge sets the adapter to them if it can, and
	transmits no faster than they allow. See SETTING THE ADAPTER UP.

*--btr* _HEX_
	The registers BTR0 and BTR1, such as 031C, in place of a bit rate.

*--listen-only*
	Never transmit a frame, and put the adapter in silent mode if it has one. In
	silent mode an adapter does not acknowledge frames on the bus. A warning
	tells you if the converter may still acknowledge.

*--allow* _LIST_
	Pass only these IDs, in both directions. The first frame that is not sent
	for this reason gives a warning. A profile's *allow* acts only on frames
	from CAN, as it does in the converter.

*--self-receive*
	For a can232 in fixed13; see *canfdcom*(7).

*--echo*
	Remove the echo of the bytes that the bridge transmits. See LINES THAT ECHO.

## Request and reply

*--send* _FRAME_
	Transmit this frame when the adapter is set up. You may repeat the option.
	Stdin is not read. Without other options, the bridge stops when the frames
	have left.

*--every* _TIME_
	Transmit the *--send* frames again with this period, which is at least
	0.1 ms. The schedule does not drift. If the computer or the port is late, the
	missed repeats are skipped. For several periods, write each after its frames:
	*--send 311#00 --every 10ms --send 312#00 --every 500ms*.

*--expect* _PATTERN_
	Pass on only the received frames that match, and stop after *--count* of
	them (default 1). You may repeat the option. A _PATTERN_ is a list of IDs as
	for *--allow*. It may go on with # and the first data bytes, where x stands
	for any digit: 581, 580-5FF, 581#43xx10. With *--send*, a frame that arrived
	before the request was written does not match.

*--timeout* _TIME_
	Stop this long after the adapter is set up. With *--send* and *--expect*,
	and without *--every*, the default is 1 s. A time-out that you give also
	limits the wait for the first peer, and the search of *--bitrate auto*.
	If the port accepts no data during the set-up, the bridge stops 3 s after
	the time-out.

*--isotp*
	The data of *--send* and *--expect* are whole messages. See ISO-TP.

## Running

*--watch* _BUS_
	One more bus, whose clients receive, but cannot transmit or change a setting.
	You may repeat the option.

*--count* _N_
	Stop when _N_ frames from _PORT_ have been passed on. A set-up that is under
	way is finished first.

*--linger* _TIME_
	Stop this long after stdin has ended and all of it has left the port.

*--realtime*
	Transmit the frames of stdin with the timing of their time stamps. Small
	delays do not add up. After a delay of over 50 ms, the remaining frames keep
	their spacing and do not leave in a burst.

*--channel* _NAME_, *--line* _PATTERN_, *--time-unit* s|ms|us
	How to read the log on stdin; see *canfdcom-decode*(1).

## Output

*--to* log|compact|table|json|pcapng|asc|csv|blf|live|signals, *--iface* _NAME_, *--keep-bus*, *--mark-direction*
	The format of the frames on stdout, as in *canfdcom-decode*(1). The time of
	a frame is when its last byte was read. The live view also shows the frames
	that the bridge transmits. If no _BUS_ is *-*, *--to* adds that bus.

*--stats*
	At the end, print the count and the period of each ID on stderr, for both
	directions.

*--log* _FILE_
	Write every frame of both directions to _FILE_. You may repeat the option.
	See LOGS.

*--rotate* _SIZE_|_TIME_
	Begin a new log and a new capture at this size, such as 500kB, 100MB or 1GB,
	or this often, such as 1h.

*--capture* _FILE_
	Write the bytes of _PORT_ to _FILE_, replacing it. See CAPTURE FORMAT.

*--dbc* _FILE_, *--signal* _NAME_
	Show the values of signals, and take frames by name. See *canfdcom-dbc*(5).

*-h*, *--help*, *--version*
	Show the help or the version.

*--linger*, *--realtime*, *--channel*, *--line* and *--time-unit* apply only to
stdin.

# EXIT STATUS

*0*
	Nothing was lost, or the reader of stdout has gone. With *--expect*: every
	request has left and enough frames matched, whatever noise was on the line.
	With *--send* alone: every frame has left.

*1*
	Something was dropped, other than by your own choice (see COUNTERS). Or too
	few frames came for *--expect*, or for *--count* with *--timeout*. Or
	*--bitrate auto* found no rate. Or *--timeout* ended a set-up because the
	port accepted no data. A failed *--send* or *--expect* gives this status
	even if the reader of stdout has gone.

*2*
	Bad usage or settings. Nothing was sent.

*3*
	The port or the bus could not be opened at the start, or the adapter cannot
	be set as asked. Or the interface was deleted, or stdout, a log or the
	capture could not be written.

# ISO-TP

With *--isotp*, a request or a reply has up to 4095 bytes. The bridge uses normal
addressing, and pads classic frames with CC. It obeys the receiver's block size, its
separation time, and up to 100 wait frames in a row. Up to 64 ECUs may reply at
one time. Replies are printed as log, compact or json.

Flow control goes to the ID of the request. For 7DF it goes to the reply's ID minus 8.
For 18DB33F1 it goes to the reply's ID with its last two bytes swapped. It asks for
frames no faster than the serial line carries them. Without *--send*, the bridge only
listens.

Several requests take turns: each waits for a reply or for the time-out. *--timeout*
(default 1 s) is how long a reply may take to begin. With *--every*, or without
*--send*, it is the length of the run. A reply 7F xx 78 is no match, and starts a wait
of 5 s. *--count* counts replies, so give it if several ECUs answer.

If a frame is lost, out of place or over 1 s late, its message is not printed, and the
exit status is 1.

# SETTING THE ADAPTER UP

With *--bitrate*, the bridge sets up the adapters in this section, each time
that the link opens. Frames to transmit wait until that is done. Other devices
cannot be set while they run; see *canfdcom-config*(1).

Some adapters hear nothing just after they start, so the bridge first asks until
the adapter answers. If a USB-CAN-A or an SLCAN adapter does not answer within
3 s, the bridge sets it up anyway, and warns that the settings are not confirmed.

## USB-CAN-A

With no bit rate, the bridge sends the adapter nothing. With a bit rate, it
sends the settings packet. That packet also sets the protocol, code and mask,
loopback, silent mode and single-shot. They get the profile's values, or else
their defaults. At 19200 and 9600 baud the adapter needs 3.5 and 4.2 s to start,
and the bridge asks for that long.

## SLCAN

The same SLCAN command sets different bit rates on different firmware. So the
bridge asks for the version first. Then it closes the channel, sets the rates
and opens the channel, one command at a time. It closes the channel again when
it stops.

All adapters have 10k, 20k, 50k, 100k, 125k, 250k, 500k and 1M. They differ in
the rest:

[[ *Firmware*
:[ *More bit rates*
:[ *Data bit rates*
|  Lawicel and its clones
:  800k; others by BTR0 and BTR1
:  2M, 5M, if accepted
|  CANable
:  750k
:  none
|  CANable 2
:  83.3k
:  2M, 5M
|  CANable 2.5 (Elmue)
:  5k, 33.3k, 62.5k, 75k, 83.3k, 800k
:  500k, 1M, 2M, 4M, 5M, 8M
|  WeAct USB2CANFD
:  5k, 33.3k, 62.5k, 75k, 83.3k, 800k (750k before 1.0.0.3)
:  1M to 5M

If the adapter lacks the rate or refuses a command, the channel stays closed.
The bridge names the rates that the adapter has, and exits with status 3. If an
adapter answers some commands but misses one, the bridge repeats that command.
After four tries it stops in the same way.

Version V1013 gets 800k through BTR0 and BTR1, because a common Arduino clone
with that version would run at 500k instead. The clone refuses this command. An
adapter that never answers, or whose version is not known, gets Lawicel's
commands and a warning.

Silent mode is reliable only on a WeAct or a CANable 2.5. The others may still
acknowledge frames.
A CANable or WeAct that gets no bit rate after power-up joins the bus at 125k.

## Other adapters

A robstride, a damiao, a robotell and a gvret must confirm the rate. The bridge
asks three times, one second apart. If the adapter refuses or does not answer,
the bridge transmits nothing and exits with 3.

A robotell stores its settings in flash memory, so the bridge writes only a
value that differs. It also writes *single-shot* if the profile has that key.

A gvret's second bus keeps its settings. A zqwl stores the rate, and opens only
its first channel.

A damiao reports bus-off, and frames that it could not transmit or receive. The
bridge prints these reports and counts them as losses.

## Finding the bit rate

*--bitrate auto* listens in silent mode at one rate after another, the most
common first. It says which rate gave a frame, and only then leaves silent mode.
It listens for 250 ms at each rate in the first round, and for 1.2 s in later
rounds. It goes on until you stop it, or until *--timeout*. The bus needs a
sender and another node that acknowledges it.

The search works on the USB-CAN-A, WeAct and CANable 2.5. Other SLCAN adapters
give exit status 3, and their channel is never opened. Other modes give exit
status 2. A USB-CAN-A that never answers may have ignored its settings. In that
case the bridge also checks that another rate gives no frames.

# RECEIVING

The bridge may open the port in the middle of a frame. So up to 256 bytes that
are skipped before the first frame are no loss, and are not reported.

If the bytes do not fit the mode, the bridge names the mode that they fit, a
wrong baud rate, or *canfdcom-decode --learn*.

An incomplete record is dropped after one second of silence, except in SLCAN.

In fixed13 and fixed69, the header of the next record shows whether bytes were
lost. So the bridge waits for that header for up to five character times plus
1 ms. If records arrive in pieces, it may wait 10 ms.

# LINES THAT ECHO

Many RS-485 adapters receive what they transmit. With *--echo*, the bridge
removes its own bytes from what it reads. An echo that is missing after a second
counts as *line-error*. If no echo has come back at all, the bridge only warns.
An echo that a collision has changed cannot be recognised, and is read as data
from the converter.

Without *--echo*, the bridge warns once if a write comes straight back. It still
passes that frame on, because loopback and some nodes really return frames.

# TRANSMIT RATE AND QUEUES

A converter drops the frames that it cannot transmit, and does not report that.
So if the bit rate is known, the bridge writes frames no faster than the bus can
carry them. It adds a fifth for stuff bits, but nothing for the traffic of other
nodes. It also keeps to a device's stated frame rate, and to a profile's forward
interval. It warns once when the traffic of one second takes 80% of the serial
line in either direction, unless the adapter is known to ignore the baud rate.

Some modes need a gap of silence between serial frames. The bridge leaves one
and a half times the gap, plus 2 ms (8 ms on a pseudo-terminal). A receiver that
reads late, on a busy computer or over TCP, joins two serial frames and cannot
notice it. A longer *--gap* at the sending end makes that rarer.

An FTDI adapter normally holds received bytes back for up to 16 ms, which hides
the gaps. On Linux and macOS the tools ask the driver for a shorter time. On
Windows you must set the port's Latency Timer to 1, in Device Manager under Port
Settings, Advanced.

Each direction has its own queue, and neither waits for the other. Stdin, a
pseudo-terminal and TCP can wait for room, so they lose nothing. A UART, UDP and
SocketCAN cannot wait, and neither can a port in a mode that needs gaps. Their
frames are dropped and counted when the queue is full. It holds 2048 serial
frames towards the port, and 16384 frames towards each reader.

# A LOST LINK

When the cable is pulled or the peer disconnects, the bridge says so and drops
any partial frame. It tries to reconnect at least every 2 s. If a TCP peer stops
responding without closing, the link counts as lost after about 5 s.

Frames are never sent late. Those that are queued, and those that come while the
link is down, are dropped and counted. Only a regular file on stdin waits. Bytes
that the system had taken when the link broke count as sent, but may not have
arrived. A TCP server that is taken closes a new connection at once. If it does so
within a second, the frames of *--send* count as *link-down*. So do other frames
that it has not read.

# BUSES

The converter, the buses and their clients are one CAN bus. A frame reaches
everyone but its sender. A client's frame reaches the others once it has been
written to the converter. With *--expect*, the buses get only the frames that
match.

*-*
	The default. Frames to transmit are read from stdin, in any format that
	*canfdcom-encode*(1) reads. Received frames are written to stdout. A bad line
	is reported and skipped. The end of stdin does not stop the bridge. It stops
	when the program that reads stdout has gone. On a quiet bus that takes up to
	200 ms, and the bridge first transmits the frames that are waiting.

_INTERFACE_
	A SocketCAN interface, on Linux. Usually it is a virtual one, which
	*candump* or Wireshark then use: *sudo ip link add vcan0 up type vcan*.
	Classic and FD frames pass, and none is echoed back. If the interface goes
	down, the bridge waits for it. A build with *-DCANFDCOM_SOCKETCAN=OFF*
	refuses this bus.

*slcan:*_PORT_
	The bridge acts as an SLCAN adapter at this port, such as
	slcan:pty:/tmp/slcan or slcan:listen://3333. Any SLCAN program can then use
	the converter, without root and without a driver. Each client starts with the
	channel closed.

*gvret:*_PORT_
	The bridge acts as a GVRET device with one bus. In SavvyCAN, add a "Network
	Connection (GVRET)" to 127.0.0.1. SavvyCAN always uses TCP port 23, so give
	gvret:listen://23. On Linux, that port needs CAP_NET_BIND_SERVICE. Remote
	frames and CAN FD frames do not reach the client, and count as *not-carried*.
	SavvyCAN itself hides frames without data. A frame from the client with more
	than 8 bytes is sent as CAN FD, without BRS.

*candump:*_PORT_
	The bridge writes log lines, and reads frames as it does from stdin. Each
	line must end in a line end. This serves *nc* and scripts. It also reads from
	*canlogserver*, and joins two converters: give one bridge
	candump:listen://28700, and the other candump:tcp://HOST:28700.

## Several clients

A bus at listen:// takes up to 16 clients, and turns more away. If you name a
host, anyone who can reach it can transmit, unless you give the bus with
*--watch*.

No reader waits for another, and a log counts as a reader. The port waits only
while all readers are behind. A client that stops reading therefore loses frames
alone. Clients that transmit take turns of up to 8 frames.

A client may change the adapter's bit rate or silent mode only if nobody else is
using the bus, not even a log. Otherwise another rate is refused, and a client
that asks for silence only stops its own frames. So give *--bitrate* when you
share a converter. An adapter that a client has silenced stays silent until that
client has gone.

## SLCAN commands

The bridge answers CR to a command that it has carried out. It answers BEL to
any other, and prints a warning.

*O*, *L*, *C*
	Open the channel, open it as with *--listen-only*, or close it.

*M0*, *M1*
	Normal or silent mode for the next *O*, as cangaroo sends it.

*t*, *T*, *r*, *R*, *d*, *D*, *b*, *B*
	A frame. The answer is z or Z when it is queued, and BEL if it is dropped.
	An extended ID may have bit 31 set, as SavvyCAN sends it.

*S0* to *S9*, *s*_XXYY_, *Y*_N_
	A bit rate, the BTR0 and BTR1 of one, or a data bit rate in Mbit/s. If the
	bridge can set the adapter, it does. Otherwise it accepts only the rate that
	is already set, or any rate if none is known. S9 is 83.333k. S7 is 800k, or
	750k where only that is possible, which is what python-can means by it. The
	answer does not wait for the real adapter. If that refuses, the bridge stops.

*Z0*, *Z1*
	Time stamps off or on.

*M*_CODE_, *m*_MASK_
	Only the mask FFFFFFFF is accepted, which passes everything. Use *--allow*.

*V*, *v*, *N*, *F*
	Fixed answers. The status flags are always 00, because converters do not
	report bus errors.

# AS A SERVICE

Three files in the *systemd* folder of the examples create the interface
usbcan0 when a USB-CAN-A is plugged in. The interface stays when the adapter is
pulled out, so programs that use it survive a loose cable. *systemctl stop
canfdcom-bridge@usbcan0* removes it. Set the bit rate in the profile, read the
note in the rule, and install the files:

```
sudo install -Dm644 -t /etc/canfdcom usbcan0.toml
sudo install -m644 canfdcom-bridge@.service /etc/systemd/system
sudo install -m644 90-canfdcom.rules /etc/udev/rules.d
```

The fourth file, canfdcom-logger@.service, keeps hourly logs instead. Its first
lines say how to start it.

# LOGS

The ending of a log's name chooses its format: .log, .asc, .csv, .jsonl,
.pcapng or .blf. Log lines end in R for received or T for transmitted. A file that
exists and is not empty is never replaced. That is exit status 2.

Frames are written as they come, so the file can be read even if the bridge is
killed. BLF may then lack its last half second. If the disk is full, the file
ends with a whole frame, and the bridge exits with status 3. The bridge waits
for the disk, and for the reader of a FIFO.

If logrotate empties a log or the capture, that file starts again with its
header. That does not work for BLF; use *--rotate*.

With *--rotate*, each file has its local starting time before the ending, as in
bus-20260314-140100.log. Each file can be read by itself. The next file begins
with the first frame after the limit. The names always sort in order: if a time
is taken, or the clock was put back, the name gets the next free second. The
bridge deletes no files.

# COUNTERS

When the bridge stops, frames that are queued for the port get 250 ms to leave.
The reader of the bus gets as long as it keeps reading. The last two lines on
stderr then count each direction:

```
canfdcom-bridge: from CAN: 1200 frames; dropped: 1 bad-checksum
canfdcom-bridge: to CAN: 35 frames; dropped: 2 link-down, 4 filtered
```

If there were several readers, the first line counts what came from the
converter. A reader that lost frames then has a line under its own name.

These names count frames:

*link-down*
	There was no peer at the port, or the interface was down.

*queue-full*
	A source that cannot wait was faster than the destination.

*unsent*
	The frame was still waiting at the end.

*listen-only*, *no-mode*
	The frame was not sent, because of *--listen-only* or because the mode was
	only detected.

*refused*
	In the emulator: the device was in configuration mode.

*filtered*, *channel-closed*, *watch-only*
	A filter, *--expect* or a profile's *direction* blocked the frame. Or no
	client was there to read it, or it came from a bus of *--watch*. These three
	are no loss.

The other names are the kinds of fault that *canfdcom*(7) lists. A fault may be
a line or a run of bytes. The first ten of each kind are also reported when they
happen. In the bridge, two of them mean more:

*not-carried*
	Also a frame that the adapter refused after it was counted as sent.

*line-error*
	The whole serial frame was dropped, or an echo was missing. An overrun is
	seen only on Windows.

# CAPTURE FORMAT

A capture is ASCII text, and *canfdcom-decode*(1) reads it as it is. This is
format 1. Later versions of the tools will go on reading it.

*\# canfdcom capture, format 1*
	The first line.

*(*_SECONDS_*.*_MICROSECONDS_*) RX* _BYTES_
	One read from the port. The time is since 1970, with six decimals. Each byte
	is a space and two upper-case hex digits. A read may hold several records, or
	a part of one.

*(*_SECONDS_*.*_MICROSECONDS_*) TX* _BYTES_
	One write to the port, in the same form. Set-up commands are included.

*\# link lost*
	The bytes that follow do not continue those before.

# SEE ALSO

*canfdcom*(7), *canfdcom-profile*(5), *canfdcom-decode*(1),
*canfdcom-emulate*(1), *candump*(1)
