canfdcom-emulate(1)

# NAME

canfdcom-emulate - be a serial-CAN converter

# SYNOPSIS

*canfdcom-emulate* [_options_] _PORT_ [_BUS_]

# DESCRIPTION

Is the converter, with its host attached at _PORT_ and its CAN side at _BUS_. On
a pseudo-terminal (pty:PATH) or a TCP port (listen://PORT) it lets you develop
and test with no hardware. On a UART and a SocketCAN interface it replaces the
box. It needs a mode, or a device that implies one; *--device* adds that
device's dialect and limits. See *canfdcom*(7) for ports, modes and devices.

It follows the vendors' manuals, and has not been compared with real converters.
"Ours" marks what the manuals leave open. There is no bus behind it: no
arbitration, no bus errors, and frames take no time.

Buses, slow readers, the *ready* line, the counters and the exit status are as
in *canfdcom-bridge*(1). Hosts may close the port and come back, one at a time.
Frames from CAN are dropped and counted while no host is there, unless they come
from a regular file on stdin, which waits. It starts 100 ms after a host has
come, since many hosts clear their input on opening the port.

## Timing

A serial frame ends after the gap. By default that is two characters, 3 ms on
can-module, and in the Modbus modes 3.5 characters but at least 1.75 ms. On a
UART, whose driver delivers bytes in batches, the default outside Modbus is
longer by 12 characters and 2 ms. Time in which the emulator did not read never
counts as silence.

An invalid fixed record is skipped whole, as a converter does; the emulator does
not search for the alignment. A partial record is forgotten after 100 ms (ours
but on canfdcom), or after the gap if that is longer; on can-module, after the
gap.

The forward interval paces frames onto CAN, or on can-module onto the serial
line. Its queue holds 1000 frames (ours), and further ones are lost. A can232
passes at most 800 frames a second each way.

## What passes

Filters act only on frames from CAN: *--allow*, and a profile's lists, code and
mask; see *canfdcom-profile*(5). Frames that a filter or *--direction* blocks
count as *filtered*.

A serial frame is dropped whole if it has a parity error, or is over the
device's limit in transparent-id or a Modbus mode. In transparent-id, a frame
from CAN with fewer data bytes than *--id-offset* is filled with zeros, and one
that is remote or whose ID does not fit is dropped (ours). On can232, a fixed13
record with bit 5 of its info byte set is sent and also returned to the host.

## usbcan and usbcan20

It obeys the settings packet from the next byte on: protocol, frame type, code
and mask, loopback and silent mode. It also obeys ID lists and changes of baud,
and answers a status request with no errors. In loopback the host gets its own
frames back and none from the bus; they also go onto the bus, unless the adapter
is silent too. Nothing is kept between runs.

## modbus-hub

With *--device modbus-hub* it answers the hub's configuration packets, so that
*canfdcom-config*(1) can be tried on it. The factory settings, a profile and
flags describe a new unit.

## modbus-slave

It is a Modbus RTU server whose registers are CAN frames, as the *[slave]* table
of a profile maps them.

Functions 06 and 16, with 1 to 4 registers at a send entry's register, send its
frame. The registers are the data, high byte first, cut or filled with zeros
(ours) to the entry's length.

Functions 03 and 04, with 1 to 4 registers at a receive entry's register, return
the last classic data frame with that ID, standard or extended alike. Bytes that
it did not fill are zero (ours).

Exception 01 is for any other function, 02 for a register that is not mapped,
and 03 for a bad count. Another address or a wrong CRC gets no reply, and a
broadcast write acts and gets none. The registers are filled and the heartbeat
is sent whether or not a host is there.

## slcan

It answers the commands that *canfdcom-bridge*(1) lists. The channel is open
from the start.

# OPTIONS

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--gap*, *--allow*
	How the converter is set; see *canfdcom*(7).

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line; see *canfdcom*(7).

*--direction* both|to-can|from-can
	Which way frames pass. Default both.

*--forward-interval* _MS_
	Queue frames, and release one this often: 0, the default, to 500.

*--bitrate* _RATE_
	The bit rate that a hub reports, and the only one that an SLCAN client may
	ask for. It does not set the rate of a SocketCAN interface.

*--state* _FILE_
	For *--device modbus-hub*: keep what a host configures in this JSON file,
	which is replaced whole before each change is confirmed. If it exists, it
	overrides flags and profile. Remove it to start afresh.

*--count* _N_
	Stop once _N_ frames from the host have gone onto the bus.

*--linger*, *--realtime*, *--to*, *--iface*, *--mark-direction*
	As in *canfdcom-bridge*(1).

*-h*, *--help*, *--version*
	Show the help or the version.

# EXAMPLES

See what a converter in transparent mode makes of ten bytes:

```
$ canfdcom-emulate -m transparent --id 123 --count 2 --to compact pty:port > bus.log &
$ until [ -e port ]; do sleep 0.1; done
$ printf 0123456789 > port
$ wait; cat bus.log
123#3031323334353637
123#3839
```

Play a recorded bus to whatever connects to a TCP port:

```
canfdcom-emulate -d can-module -m fixed13 --realtime listen://10001 < drive.log
```

Replace a CAN232/485 that a PLC polls:

```
canfdcom-emulate -p slave.toml /dev/ttyS0 can0
```

The example script *sensor-as-registers* does that with no hardware, and
*emulate-and-bridge* joins the emulator to the bridge.

# SEE ALSO

*canfdcom*(7), *canfdcom-profile*(5), *canfdcom-bridge*(1),
*canfdcom-config*(1)
