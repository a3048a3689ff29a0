canfdcom-emulate(1)

# NAME

canfdcom-emulate - act as a serial-CAN converter

# SYNOPSIS

*canfdcom-emulate* [_options_] _PORT_ [_BUS_...]

# DESCRIPTION

The emulator acts as a converter. The host, which is the program that uses the
converter, connects at _PORT_. The CAN side is at _BUS_, which is stdin and
stdout by default.

On a pseudo-terminal (pty:PATH) or a TCP port (listen://PORT), it lets you
develop and test without hardware. On a serial port and a SocketCAN interface,
it can replace the box.

Give a mode, or a device that has a default mode. *--device* also adds the
limits and the configuration protocol of that device. See *canfdcom*(7) for
ports, modes and devices, and for the behaviour that was chosen where a device's
manual says nothing.

The emulator has no real bus. There is no arbitration, there are no bus errors,
and frames take no time. The buses, *--watch*, the queues, the *ready* line, the
counters and the exit status are as in *canfdcom-bridge*(1).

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

Play a recorded bus to the program that connects to a TCP port:

```
canfdcom-emulate -d can-module -m fixed13 --realtime listen://10001 < drive.log
```

Replace a CAN232/485 that a PLC polls:

```
canfdcom-emulate -p slave.toml /dev/ttyS0 can0
```

The example script *sensor-as-registers* does that without hardware. The script
*emulate-and-bridge* joins the emulator to the bridge.

# OPTIONS

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--layout*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*
	How the converter is set. See *canfdcom*(7).

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line. See *canfdcom*(7).

*--allow* _LIST_
	Pass only these IDs from CAN to the host. Like a converter's own filter, it
	does not act on the frames that the host transmits.

*--direction* both|to-can|from-can
	Which way frames pass. The default is both.

*--forward-interval* _TIME_
	Queue the frames, and forward one every _TIME_: 0 (the default) to 500 ms.

*--bitrate* _RATE_
	The bit rate that the emulated device is set to at the start. An SLCAN client
	may ask only for this rate. It does not set a SocketCAN interface.

*--bus-bitrate* _RATE_
	Pass frames only while the emulated device is set to this bit rate. Use it to
	try *canfdcom-bridge --bitrate auto*.

*--echo*
	As in *canfdcom-bridge*(1). Without this option, the emulator ignores only
	bytes that repeat a reply within 80 ms, and warns once. It stops doing that
	when the line has shown no echo.

*--state* _FILE_
	With *--device modbus-hub*: keep the settings that a host writes. See THE
	STATE FILE.

*--commands* _FILE_
	Answer the AT commands of this command set; see *canfdcom-commands*(5). No
	mode is then needed. If the set has no *escape*, the emulator stays in
	configuration mode, and passes no frames.

*--count* _N_
	Stop when _N_ frames from the host have gone onto the bus.

*--linger*, *--realtime*, *--channel*, *--line*, *--time-unit*, *--to*, *--iface*, *--keep-bus*, *--mark-direction*
	As in *canfdcom-bridge*(1).

*-h*, *--help*, *--version*
	Show the help or the version.

# BEHAVIOUR

## Hosts

One host can be connected at a time. It may close the port and come back. While
there is no host, frames from CAN are dropped and counted.

A regular file on stdin waits for a host instead. It starts 100 ms after the
host has connected, because many hosts clear their input when they open a port.
It also waits while an SLCAN channel is closed.

## Timing

The gap is the silence that ends a serial frame. By default it is two character
times. On can-module it is 3 ms. In the Modbus modes it is 3.5 character times,
but at least 1.75 ms.

The driver of a real serial port delivers bytes in batches. So on such a port,
outside the Modbus modes, the default gap is longer by 12 character times plus
2 ms. If a busy computer delays the emulator, that time does not count as a gap.

The emulator skips an invalid fixed13 or fixed69 record whole, as a converter
does. It does not search for the start of the next record. It forgets a partial
record after 100 ms, or after the gap if that is longer. A can-module forgets it
after the gap.

The forward interval spaces the frames that go to CAN. On can-module it spaces
those that go to the serial line. Its queue holds 1000 frames, and further
frames are lost. A can232 passes at most 800 frames a second in each direction.

## Which frames pass

Filters act only on frames from CAN. They are *--allow*, and the lists, code and
mask of a profile; see *canfdcom-profile*(5). A frame that is blocked by a
filter, by *--direction* or by *--bus-bitrate* counts as *filtered*.

A serial frame with a parity error is dropped whole. In transparent-id and the
Modbus modes, so is a serial frame that exceeds the device's limit.

# DEVICES

## usb-can-a

The emulator obeys a settings packet from the next byte on: protocol, frame
type, code and mask, loopback and silent mode. It also obeys ID lists and
changes of baud rate. It answers a status request with zero errors.

In loopback the host gets its own frames back, and none from the bus. Its frames
also go onto the bus, unless the adapter is in silent mode too.

## modbus-hub

With *--device modbus-hub*, the emulator answers the hub's configuration
packets, so you can try *canfdcom-config*(1) on it. The factory settings, a
profile and the options describe a new unit.

## can232 in modbus-slave

The emulator is a Modbus RTU server whose registers are CAN frames. The
*[slave]* table of a profile maps registers to frames.

Functions 06 and 16 transmit the frame of a send entry. They write 1 to 4
registers, starting at the entry's register. The registers are the frame's data,
high byte first. The data is cut, or filled with zeros, to the entry's length.

Functions 03 and 04 read 1 to 4 registers of a receive entry. They return the
last classic data frame with that ID, whether it was standard or extended. Bytes
that the frame did not fill are zero.

Any other function gets exception 01. A register that is not mapped gets
exception 02, and a bad count gets 03. A request with another address or a wrong
CRC gets no reply. A broadcast write is carried out and gets no reply. The
registers are filled and the heartbeat is sent even when there is no host.

## csm300

The emulator has no CFG pin, so it answers the read and write packets between
frames. A write takes effect at once, except for the baud rate. It refuses every
mode except head-tail.

## ecan-401, e810

The emulator enters command mode at +++ and AT, and answers the commands that
*canfdcom-config commands* prints. The settings take effect at AT+REBT on e810.
On ecan-401 they take effect at AT+EXAT, which stands in for a power cycle.

## robstride

The emulator starts in the framed mode. It answers AT+CG, AT+CAN_BAUD and AT+AT.
No frames pass between AT+CG and AT+AT.

## damiao

The emulator answers the commands for the bit rate and the heartbeat, and
reports a transmitted frame if the host asks. It transmits each frame once,
whatever the repeat count.

## robotell

The emulator keeps the bit rate and the retransmit setting, and has a serial
number. It confirms other settings, but they have no effect.

## gvret, zqwl

The emulator has one bus, and obeys the packet that sets its bit rate. A gvret
also obeys listen-only, and reports its settings.

## slcan

The emulator answers the SLCAN commands that *canfdcom-bridge*(1) lists. The
channel is open from the start.

# THE STATE FILE

*--state* stores the settings that a real hub keeps without power, as one JSON
object of at most 64 KiB:

```
$ canfdcom-emulate -d modbus-hub pty:hub --state hub.json --linger 0 < /dev/null
$ cat hub.json
{
  "format": 1,
  "device": "modbus-hub",
  "baud": 57600,
  "parity": "none",
  "bitrate": 500000,
  "extended": false,
  "single-shot": true,
  "allow": null,
  "version": "canfdcom-emulate"
}
```

Later versions will go on reading format 1. It needs all of these fields.
*parity* is "none", "odd" or "even". *allow* is IDs separated by commas, such as
"001,002", or null for no filter. *version* has up to 250 bytes.

If the file is missing or empty, the emulator makes it from the flags and the
profile. After that the file overrides them, with a warning. The emulator
replaces the whole file at each change, before it replies to the host. It
refuses a damaged file or an unknown format, and leaves such a file as it is.

# SEE ALSO

*canfdcom*(7), *canfdcom-profile*(5), *canfdcom-bridge*(1),
*canfdcom-config*(1)
