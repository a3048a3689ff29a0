canfdcom-config(1)

# NAME

canfdcom-config - set up serial-CAN converters from files

# SYNOPSIS

*canfdcom-config* *ports* | *devices*++
*canfdcom-config* *defaults*|*commands* *-d* _DEVICE_++
*canfdcom-config* *layout* *-m* _MODE_++
*canfdcom-config* *probe* _PORT_++
*canfdcom-config* *check* _PROFILE_...++
*canfdcom-config* *apply* _PROFILE_ _PORT_...++
*canfdcom-config* *diff* _PROFILE_ _PORT_++
*canfdcom-config* *check*|*apply*|*diff* _PROFILE_ *--units* _FILE_ [_PORT_]++
*canfdcom-config* *read*|*status*|*version*|*monitor* *-d* _DEVICE_ _PORT_++
*canfdcom-config* *restart*|*erase*|*detect* *-d* _DEVICE_ _PORT_++
*canfdcom-config* *sheet* _PROFILE_|*-d* _DEVICE_++
*canfdcom-config* *at* _PORT_ [_COMMAND_...]++
*canfdcom-config* *replay* _CAPTURE_ _PORT_

# DESCRIPTION

A _PROFILE_ is a file with the settings of one converter. See
*canfdcom-profile*(5). This tool checks a profile, writes it to converters, and
compares converters with it. The usual steps are *defaults*, *check* and
*apply*.

For _PORT_, see *canfdcom*(7). A file named *-* is stdin. Write the options after the
command. The _serial settings_ of a device are its baud rate, data bits, parity
and stop bits.

The tool sends only what a vendor or a tested driver documents, so the commands
that work depend on the device. See DEVICES.

# EXAMPLES

Write a profile, check it, and see the packets that would be sent:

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

Apply it to an emulated hub:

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

See what an AT script would send. The command is made up:

```
$ printf '# One unit\\nAT+ID=${ID}\\n' > unit.at
$ canfdcom-config at /dev/ttyUSB0 --script unit.at --var ID=7 --dry-run
AT+ID=7
```

The example script *provision-hubs* sets up several emulated units and reports
the one that fails.

# COMMANDS THAT OPEN NO PORT

*ports*
	List the serial ports, with their USB vendor, product and serial number.

*devices*
	List the devices, with their rates, their modes and the commands that work
	on them.

*defaults*
	Print a profile with comments. A value is marked _factory_ if the manual
	gives it for a new unit. It is marked _ours_ if this tool chose it, and a
	new unit may then have a different value.

*commands*
	Print the device's _command set_, which maps the keys of a profile to AT
	commands. For a canfdcom, it prints an empty set to fill in.

*layout* *-m*|*--mode* _MODE_ [*--head* _HEX_ *--tail* _HEX_]
	Print the layout of a mode, to start your own from; see *canfdcom-layout*(5).

*check*
	Check each profile against the limits of its device, and report all faults
	with their lines. The profile's command set is checked too. To check a
	command set alone, give *--commands* and no profile. A layout file can stand
	in place of a profile.

	A profile without faults can still get warnings, which leave the exit status
	0. Examples are an empty allow-list, a gap that is shorter than one
	character, and a serial line that is too slow for the bus.

*sheet*
	Print how to enter configuration mode, and each value to enter in the
	vendor's program. Each value has its English name and its Chinese label.
	BTR0 and BTR1, or the timing string, are worked out. With *--device* and no
	profile, it prints the steps and the default values.

# READING AND WRITING SETTINGS

*read*
	Print the device's settings as a profile that *apply* accepts. A value that
	a profile cannot hold becomes a comment. So does a reply that does not fit
	the command set.

*diff*
	Print the keys in which the device differs from the profile. Keys that
	cannot be read back are named on stderr, and do not count as differences.

*apply*
	Check the whole profile, and then write it to the device on each _PORT_ in
	turn. A unit that fails does not stop the others. Keys that the profile
	omits keep their values, except on a usb-can-a.

A profile's *baud* is the baud rate to set. The option *--baud* is the baud rate
at which the device listens now.

*apply* prints each setting with its outcome, and then _done_ or _failed_ for
the port. After a failure, stderr says what was written and what was not.

[[ *Outcome*
:[ *Meaning*
|  unchanged
:  The device already had this value.
|  verified
:  The value was written, and the device gave it back.
|  acknowledged
:  The device replied, but without the value.
|  sent
:  The value was sent, and the protocol has no reply.
|  failed
:  The value was sent, and may or may not be set.
|  not-sent
:  An earlier step failed. This is shown only in JSON.

# A PRODUCTION LINE

With *--units*, a table gives each unit its own values over one profile. *check*,
*apply* and *diff* check every row before they send a byte. They warn if two
units would transmit with the same ID.

## The table

The table is CSV as a spreadsheet saves it, with commas, semicolons or tabs.
Rows above the column titles, empty rows and the letter case of titles and unit
names do not matter.

The column *unit* names the row. The column *port* gives its port, if each unit
has its own. The column *note* is ignored. Every other column is a key of the
profile. An empty cell keeps the profile's value.

IDs are hex. A list has spaces between its items, and [] is an empty list.
Format the columns of IDs as text. Otherwise a spreadsheet turns 2E6 into
2.00E+06, which is refused. It also turns 00000055 into 55, which is read as a
standard ID.

## The bench

*apply* goes through the rows, and stops at the first unit that fails. It ends
with the count of units that are done, failed and left.

Without the column *port*, give one _PORT_. The tool asks you to connect each
unit and press Enter, and then waits until the port is there. You can also type
_skip_ or _quit_. Without a terminal, name the connected unit with *--unit*.

If the connected unit has the serial number of one that is done, the tool writes
nothing and asks again. For a device without serial numbers, it compares the
values that can be read back. If the unit really is another one, type _new_.
With *--unit*, or with a port for each unit, give *--yes* instead. The units of a write-only device cannot be told apart.

## The record

With *--record*, each attempt is on disk before the next begins. Run the same
command again to go on. It skips each unit whose last attempt succeeded with the
same values and, if it has its own port, at the same port. A last line that was
cut short is removed, and its unit is done again.

The record has one JSON object on each line:

*format*, *time*
	1, and the time in ISO 8601 with its zone.

*unit*, *device*, *serial_number*
	Without *--units*, the unit is null and is never skipped. Only some devices
	have a serial number.

*port*, *ok*, *error*, *settings*
	As in *apply --json*.

*evidence*
	The weakest outcome among the settings, or null after a failure. _sent_
	means that the unit did not confirm some setting.

*--units* and *--record* imply *--require-answer*.

## The audit

*diff* compares every unit, and goes on past one that fails. It prints each
difference after the name of its unit. On stderr, it names the keys that it
could not compare. Give each hub its own *label*, so that two hubs that were
swapped show as different.

An ecan-401 or e810 is expected at the baud rate of its row, unless you give
*--baud*.

# DEVICES

[[ *Device*
:[ *Commands*
:[ *Note*
|  canfdcom
:  read, diff, apply
:  Needs your command set; see *canfdcom-commands*(5)
|  can232, can-module
:  sheet, at, replay
:  The protocols are not published
|  modbus-hub
:  read, diff, apply
:  See below
|  usb-can-a
:  apply, status
:  See below
|  csm300
:  read, diff, apply
:  See below
|  ecan-401
:  read, diff, apply
:  Power-cycle it afterwards. The command for head-tail is not documented
|  e810
:  read, diff, apply
:  *apply* restarts it
|  robstride
:  read, diff, apply
:  It is not known whether it keeps its bit rate without power
|  robotell
:  read, diff, apply
:  The bit rate and single-shot
|  gvret
:  read, diff, apply
:  The bit rate and listen-only
|  zqwl
:  apply
:  The bit rates, not acknowledged
|  damiao
:  apply
:  The bit rate, acknowledged

## modbus-hub

The packets carry no address
and every hub on the line obeys them, so connect one hub at a time. Another kind
of converter would put them on its bus.

The bit rate, the frame type and the send mode can be read back. The filter and
the serial settings cannot. But *diff* reports a difference if the hub answers
only at other serial settings than those of the profile. The only known way to
clear a filter is *erase*.

*apply* changes the serial settings last, and then checks that the hub answers
with them. One packet sets both the baud rate and the parity. If the profile
omits one of them, the hub keeps its present value. Over TCP the tool cannot
find that value, so give it with *--baud* or *--parity*.

Without *--baud* and *--parity*, the tool searches for the hub. It tries the
factory's 57600 8N1, the settings of the profile, and then all 18 combinations
of baud rate and parity. If there is no hub, this takes about 6 s. Other devices
on the line receive the search as noise.

Each request is tried three times. The tool ignores Modbus traffic, and the echo
of an RS-485 adapter that receives its own bytes.

## usb-can-a

The adapter acknowledges no setting, and none can be
read back.

One packet holds mode, bitrate, single-shot, listen-only, loopback,
extended-only, code and mask. A profile with any of these keys needs *bitrate*.
The ones that it omits are reset. The baud rate is sent last.

The adapter ignores its serial port for a while after power-up, after an ID list
and after a change of baud rate. That lasts 0.7 s at 2000000 baud and 4.2 s at
9600. So before and after each packet, *apply* asks for the status until the
adapter answers. A clone may never answer. It still gets the settings, with a
warning, unless you give *--require-answer*.

## csm300

First hold CFG and MODE low, and pulse RST. The
module then listens at 9600 8N1. Afterwards, set CFG high and pulse RST.

All its settings are one block of 60 bytes. The bytes that are not documented go
back unchanged, so the filter cannot be set. A running module would put the
requests on its bus, so the tool stops at the first silence.

# AN UNKNOWN CONVERTER

*probe* _PORT_ [*--wait* _TIME_]
	Find the baud rate and the mode, and print them as a profile that
	*canfdcom-bridge -p* takes. The command only listens, and writes no byte to
	the port. So the converter must be receiving frames from its bus.

	It tries the baud rates of all known devices, the commonest first. It
	listens for _TIME_ at each (default 1.5s), and assumes 8N1. On a network
	port it finds only the mode.

	If no mode fits, it says why, and exits with 1. If several fit, it prints
	them as comments and also exits with 1. This happens with Modbus. It also
	happens if all frames are extended and have eight bytes, because fixed13 and
	transparent then give the same bytes.

# OTHER FUNCTIONS OF THE HUB

*status* also works on a usb-can-a.

*status*
	Print the CAN error counters. A hub adds its bus state and its send-timeout
	flag, as the numbers that it reports.

*version* [*--set* _TEXT_]
	Print the version text. With *--set*, write a text of up to 250 ASCII
	characters and read it back. A profile sets it with the key *label*.

*monitor* [*--wait* _TIME_] [*--count* _N_] [*--interval* _TIME_]
	Ask the hub what it has seen on the bus, at an interval of 200ms by default.
	It ends at Ctrl-C, after the time of *--wait*, or after _N_ lines.

	Each line is one report, as raw bytes in hex. The tool does not decode the
	frames, because the layout in the manual cannot be right. A report holds at
	most 18 frames. If more arrive between two requests, the hub loses frames
	without a warning.

*restart*
	Restart the hub.

*erase*
	Erase all settings. The tool asks you first.

*detect* [*--wait* _TIME_]
	Let the hub find the bit rate, the frame type and the ID of the only other
	node. The default time is 60s. The hub transmits at one bit rate after
	another, which would disturb a live bus. The tool asks you first.

	The hub keeps a result until it restarts. The tool warns if the hub held the
	same result before, because that result may be old.

# YOUR OWN COMMANDS AND CAPTURES

*Put the converter into configuration mode first.* *sheet* shows how. A running
converter would put the bytes of *at* and *replay* on its bus.

## at

*at* sends the commands of the script, and then each _COMMAND_. It prints the
replies without their echo. Take the commands from the vendor's documents.

A reply needs a line with OK or +OK. The run ends at the first ERROR or ERR,
with or without a +. It also ends at the first command that gets no OK.

*--script* _FILE_
	A file with one command on each line, in printable ASCII. Blank lines and
	lines that start with # are skipped. A # in any other place is sent.

*--var* _NAME_=_VALUE_
	The value of ${_NAME_} in the commands. The option may be repeated. If a
	variable has no value, nothing is sent.

*--escape* none|ebyte|usr
	How to enter command mode. The default is taken from the device's built-in
	command set. Without one, it is none.

	- none sends nothing. You enter the mode with a switch or a pin.
	- ebyte sends +++ and then AT, and waits for AT MODE or +OK. It leaves the
	  mode with AT+EXAT.
	- usr sends +++, waits for the letter A, and sends the letter a. It leaves
	  the mode with AT+ENTM.

	If no answer comes, a line end follows. A device that was left in command
	mode answers that, and the tool goes on.

	The tool leaves the mode also after a failure or Ctrl-C, unless the last
	command may have restarted the device. No command may
	follow the command to leave, or a restart such as AT+Z or AT+REST. The tool
	refuses such a script, because that command would go onto the bus.

*--stay*
	With an escape, stay in command mode at the end.

*--eol* crlf|cr
	The end of each command. The default is that of the device's built-in
	command set, or else crlf.

## replay

_CAPTURE_ is a capture of both directions, made while the vendor's program set
up one unit. It can be of any kind that *canfdcom-decode*(1) reads. A capture
with a fault is not replayed.

A _step_ is one request of the program and the unit's answer to it. *replay*
sends each step with the pauses of the capture, shortened to at most 2 s. It
shows the first answer that differs, and stops there.

*--waive* _STEPS_
	Accept any answer except silence in these steps, such as 2,5. Use it for an
	answer that holds a serial number or the unit's earlier settings.

*--from* _KIND_, *--port* _NAME_
	The kind of capture, and the port to read from a log that holds several. See
	*canfdcom-decode*(1).

# OPTIONS

A _TIME_ is a number with ms or s. A number alone is in seconds for *--wait*,
and otherwise in milliseconds.

*-d*, *--device* _NAME_
	The device. It overrides the profile's. For *at* and *replay*, it chooses
	the default baud rate and the reminder that is shown.

*-p*, *--profile* _FILE_
	The same as _PROFILE_. In a command that takes no _PROFILE_, it gives the
	device, its command set, and its present serial settings.

*--set* _KEY_=_VALUE_
	With *check*, *sheet*, *diff* and *apply*: as if the profile had this value.
	Write it as in a cell of the table. The option may be repeated. A cell
	overrides it.

*--units* _FILE_, *--unit* _NAME_, *--record* _FILE_
	The table, the only row to work on, and the record. See *A PRODUCTION LINE*.

*--keep-going*
	With *--units*: do not stop at a unit that fails.

*--commands* _FILE_
	The command set for *read*, *diff*, *apply* and *check*. It overrides the
	profile's set and the device's own.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial settings that the device has now. The default is the factory
	value, or else 115200 8N1. For a csm300 it is 9600 8N1. For a hub, the tool
	searches.

*--timeout* _TIME_
	How long to wait for a reply. The default is 2s for a command set, *at* and
	*replay*, and otherwise 500ms.

*--dry-run*
	Open no port. *at* prints its commands, and *replay* prints its steps.
	*apply* prints its commands, or its packets in hex, as if no setting
	matched. A value that would be read from the device is shown as its
	placeholder, or as ??.

*--require-answer*
	With *apply*: fail with exit status 3 if a usb-can-a does not answer the
	request for its status. Nothing more is then sent to it.

*--json*, *--to* json
	Print one JSON object on each line. Only the commands under *JSON* have this
	option.

*-y*, *--yes*
	Do not ask before *erase* or *detect*, or about a unit that seems to be done
	already. Without a terminal, the tool cannot ask.

*-h*, *--help*, *--version*
	Show the help or the version. Each command has its own help.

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
	device, and each key that was read, with \_ for - in its name. A hub adds
	version, a robotell serial_number, and a csm300 block

*diff*
	differences: [{key, profile, device}]; unreadable. With *--units*, also
	unit, port and error

*apply*
	port, ok, error; settings: [{key, value, outcome}]. A dry run: packet or
	command. With *--units*, the lines of the record; a dry run adds unit

*status*, *version*, *monitor*, *detect*
	The counters, with \_ for - in their names; version; bytes; node, extended,
	bitrate

*at*
	command, ok, reply. A dry run: command

*replay*
	step, received, result: same, waived or differs. A dry run: step, sent,
	expected

# LIMITS

A script is at most 64 KiB and 1000 commands. A command is at most 1024 bytes,
and a reply at most 64 KiB. A capture holds at most 1 MiB in 20000 writes. A
table is at most 4 MiB and 10000 units, and a record at most 64 MiB.

# EXIT STATUS

*0*
	Everything was done.

*1*
	*diff* found a difference, *probe* found no mode or several, *detect* found
	no node, *monitor* lost a report, or you skipped units.

*2*
	The command line is wrong, a file has a fault, or you did not confirm.
	Nothing was sent.

*3*
	A file, a port or a device failed, the device did not keep a setting, or
	*at* or *replay* stopped early.

# SEE ALSO

*canfdcom-profile*(5), *canfdcom-commands*(5), *canfdcom*(7),
*canfdcom-emulate*(1), *canfdcom-bittiming*(1), *canfdcom-flash*(1)
