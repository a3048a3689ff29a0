canfdcom-config(1)

# NAME

canfdcom-config - set up serial-CAN converters from reviewed files

# SYNOPSIS

*canfdcom-config* *ports* | *devices* | *defaults* *-d* _DEVICE_++
*canfdcom-config* *check* _PROFILE_...++
*canfdcom-config* *apply* _PROFILE_ _PORT_...++
*canfdcom-config* *diff* _PROFILE_ _PORT_++
*canfdcom-config* *read*|*status*|*version*|*monitor* *-d* _DEVICE_ _PORT_++
*canfdcom-config* *restart*|*erase*|*detect* *-d* _DEVICE_ _PORT_++
*canfdcom-config* *sheet* _PROFILE_++
*canfdcom-config* *at* _PORT_ [_COMMAND_...]++
*canfdcom-config* *replay* _CAPTURE_ _PORT_

# DESCRIPTION

A converter's settings live in a _PROFILE_; see *canfdcom-profile*(5). _PORT_ is
a serial device, tcp://HOST:PORT, listen://[HOST:]PORT or pty:PATH; see
*canfdcom*(7). A file named *-* is stdin. Options follow the command.

Only documented packets are sent, so what can be done depends on the device.
*None of it has been tried on hardware.*

*modbus-hub*
	All 13 functions of its manual, tried against simulations written from that
	manual. Bit rate, frame type and send mode can be read back; the filter and
	the serial line cannot. Packets carry no address and every hub on a line
	obeys them, so connect one at a time.

*usb-can-a*
	*apply* and *status*. The settings packet equals python-can's; the others
	follow public drivers and the vendor's notes. The adapter acknowledges no
	setting, and none can be read back.

*canfdcom*, *can232*, *can-module*
	Their protocols are unpublished. Use *sheet*, *at* or *replay*, which have
	been tried against scripted peers.

# COMMANDS THAT OPEN NO PORT

*ports*
	List the serial ports, with USB vendor, product and serial number.

*devices*
	List the devices, their rates and modes, and the commands for each.

*defaults*
	Print a commented profile. A value is marked _factory_ if the manual gives
	it for a new unit, and _ours_ if it is merely our choice.

*check*
	Hold each profile against the limits of its device, and report all faults
	with their lines. One without faults is searched for traps, such as an empty
	allow-list, a gap under one character, or a serial line too slow for the
	bus. Traps are warnings, and leave the exit status 0.

*sheet*
	Print how to enter configuration mode, and each value to enter in the
	vendor's program under its English name and Chinese label, with BTR0/BTR1 or
	the timing string worked out.

# PROVISIONING

*read*
	Print a hub's settings as a profile that *apply* accepts.

*diff*
	Print the keys in which a hub differs from the profile. Those that cannot be
	read back are named on stderr, and are no difference.

*apply*
	Check the whole profile, then write it to the device on each _PORT_ in turn.
	A unit that fails does not stop the others.

*apply* prints each setting with its outcome, and then _done_ or _failed_ for
the port. After a failure, stderr says what was written and what was not.

[[ *Outcome*
:[ *Meaning*
|  unchanged
:  It already matched, and was not sent.
|  verified
:  The device gave the value back.
|  acknowledged
:  The device replied, but without the value.
|  sent
:  The protocol has no reply.
|  failed
:  It was sent, and may or may not be set.
|  not-sent
:  An earlier step failed. Shown only in JSON.

On a hub, keys that the profile omits are left alone. The serial line is changed
last, and the tool then logs in at the new one. Baud and parity travel together,
so the one that is omitted is sent as the hub was found; over TCP it must be
given as a flag. Only *erase* is known to clear a filter.

A usb-can-a takes mode, bit rate, single-shot, listen-only, loopback,
extended-only, code and mask in one packet. A profile with any of them needs
*bitrate*, and resets those that it omits. The baud is sent last.

A usb-can-a hears nothing for a while after power-up, after an ID list and after
a change of baud rate. That takes 0.7 s at 2000000 baud and 4.2 s at 9600. So
*apply* first asks for its status until it answers, waits after each packet, and
asks again. If nothing answers, *apply* still sends, because a clone may never
answer. It then prints a warning. See *--require-answer*.

## Finding a hub

A profile's *baud* is the value to set; *--baud* is where the device listens
now. Without *--baud* and *--parity*, a hub is sought at the factory's
57600 8N1, at the profile's line, and then twice at all 18 lines. That takes
about 6 s where there is none, and is noise to other devices on the line.

A request is tried three times. Modbus traffic, and the echo of an RS-485
adapter that hears itself, are passed over.

# OPERATING

All but *status* are for the hub alone.

*status*
	Print the CAN error counters. A hub adds its bus state and send-timeout
	flag, as the numbers that it reports.

*version* [*--set* _TEXT_]
	Print the version text, or write one of up to 250 ASCII characters and read
	it back. It can label a unit.

*monitor* [*--wait* _SECONDS_] [*--count* _N_] [*--interval* _MS_]
	Ask every _MS_ (default 200) what the hub has seen on the bus, until a
	signal, _SECONDS_ or _N_ lines. Each line is one report in hex, since the
	manual's layout of these frames cannot be right. A report holds at most 18
	frames, and the hub drops others without a sign.

*restart*
	Restart the hub.

*erase*
	Erase all settings. Asks first.

*detect* [*--wait* _SECONDS_]
	Have the hub find the bit rate, frame type and ID of the one other node,
	within _SECONDS_ (default 60). It transmits at one bit rate after another,
	which would disrupt a live bus. Asks first.

# UNPUBLISHED PROTOCOLS

*Put the converter into configuration mode first.* A running one would put the
bytes of *at* and *replay* on its bus. *sheet* shows how.

## at

Sends the commands of the script and then each _COMMAND_, and prints the replies
without their echo. The commands come from the vendor's documents; the tool
supplies none but the escapes. A reply needs a line with OK or +OK. The first
ERROR, +ERROR or +ERR, or silence, ends the run.

*--script* _FILE_
	One command a line, in printable ASCII. Blank lines and those that start
	with # are skipped; a # elsewhere is sent.

*--var* _NAME_=_VALUE_
	The value of ${_NAME_} in the commands. May be repeated. If any variable
	lacks a value, nothing is sent.

*--escape* none|ebyte|usr
	The way into command mode. With none, the default, a switch or pin does it.
	ebyte sends +++ and AT, and leaves with AT+EXAT. usr sends +++, answers A
	with a, and leaves with AT+ENTM. It does not leave after silence, or after a
	last command that may restart the device. A command that follows the leaving
	one, or a restart such as AT+Z or AT+REST, is refused.

*--stay*
	After an escape, do not leave command mode.

*--eol* crlf|cr
	What ends a command. Default crlf.

## replay

_CAPTURE_ is a two-way capture of the vendor's program setting up one unit, of
any kind that *canfdcom-decode*(1) reads. A step is all that was sent up to an
answer, and that answer. Each is sent with the capture's pauses, cut to 2 s. The
first answer that differs is shown, and ends the run. A capture with a fault is
not replayed.

*--waive* _STEPS_
	Take any answer but silence in these steps, such as 2,5: for a serial number
	or the unit's former settings.

*--from* _KIND_, *--port* _NAME_
	The kind of capture, and the port to read of a log that holds several; see
	*canfdcom-decode*(1).

# OPTIONS

*-d*, *--device* _NAME_
	The device; overrides a profile's. For *at* and *replay* it chooses the
	default baud and the reminder that is shown.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line at which the device listens now. A hub is searched for; for
	others the default is the factory's, or 115200 8N1.

*--timeout* _MS_
	How long to wait for a reply. Default 500, and 2000 for *at* and *replay*.

*--require-answer*
	With *apply*: fail with exit status 3 if a device that confirms no setting
	does not answer at all. Nothing more is then sent to it.

*--dry-run*
	Open no port. *apply* prints its packets in hex, for a hub as if nothing
	matched; *at* prints its commands and *replay* its steps.

*--json*
	Print one JSON object a line, with the fields below.

*-y*, *--yes*
	Do not ask before *erase* or *detect*. Needed when stdin is no terminal.

*-h*, *--help*, *--version*
	Show the help, also of one command, or the version.

# JSON

Later versions may add fields.

*ports*
	path, description, usb: null or {vendor_id, product_id, manufacturer,
	product, serial_number}

*devices*
	name, product, modes, formats, fd, commands; bauds and bitrates: {least,
	most, only}

*check*
	profile, device, ok; faults and warnings: [{line, key, message}]

*sheet*
	page, name, label, value, given

*read*
	device, version, bitrate, extended, single_shot

*diff*
	differences: [{key, profile, device}]; unreadable

*apply*
	port, ok, error; settings: [{key, value, outcome}]. A dry run: packet

*status*, *version*, *monitor*, *detect*
	The counters, with \_ for - in their names; version; bytes; node, extended,
	bitrate

*at*
	command, ok, reply. A dry run: command

*replay*
	step, received, result: same, waived or differs. A dry run: step, sent,
	expected

# LIMITS

A script is at most 64 KiB and 1000 commands, a command 1024 bytes, and a reply
64 KiB. A capture holds at most 1 MiB in 20000 writes.

# EXIT STATUS

*0*
	All was done.

*1*
	*diff* found a difference, *detect* found no node, or *monitor* lost a
	report.

*2*
	Bad usage, a fault in a profile, script or capture, or no confirmation.
	Nothing was sent.

*3*
	A file, port or device failed, a setting did not stick, or *at* or *replay*
	stopped early.

# EXAMPLES

Write a profile and see its packets:

```
$ cat > hub.toml <<END
device = "modbus-hub"
[can]
bitrate = "250k"
single-shot = true
[filter]
allow = ["001", "002"]
END
$ canfdcom-config check hub.toml
hub.toml: valid for modbus-hub
$ canfdcom-config apply hub.toml --dry-run
FF 06 01 00 01 16
FF 06 04 01 05 16
FF 06 05 05 0A 16
FF 0F 06 02 00 00 00 00 01 00 00 00 02 0B 16
```

Try it on an emulated hub:

```
$ canfdcom-emulate -d modbus-hub pty:hub < /dev/null &
$ until test -e hub; do sleep 0.1; done
$ canfdcom-config diff hub.toml hub
bitrate: the device has 500k, the profile 250k
$ canfdcom-config apply hub.toml hub
hub: single-shot = true: unchanged
hub: bitrate = 250k: verified
hub: allow = 001,002: acknowledged
hub: done
$ kill $!
```

Work out a can232's timing registers:

```
$ printf 'device = "can232"\\ncan.bitrate = "125k"\\n' > can232.toml
$ canfdcom-config sheet can232.toml | grep -o 'BTR0.*'
BTR0/BTR1                      03 1C
```

Check an AT script, whose commands stand for your vendor's, and a capture:

```
$ printf '# One unit\\nAT+ID=${ID}\\n' > unit.at
$ canfdcom-config at /dev/ttyUSB0 --script unit.at --var ID=7 --dry-run
AT+ID=7
$ printf '>>> 5A 01\\n<<< A5 30 37\\n>>> 5A 02\\n<<< A5 00\\n' > unit.log
$ canfdcom-config replay unit.log --waive 1 --dry-run
step 1: send 5A 01
step 1: expect A5 30 37 (waived)
step 2: send 5A 02
step 2: expect A5 00
```

The example script *provision-hubs* sets up several emulated units and reports
the one that fails.

# SEE ALSO

*canfdcom-profile*(5), *canfdcom*(7), *canfdcom-emulate*(1),
*canfdcom-bittiming*(1), *canfdcom-flash*(1)
