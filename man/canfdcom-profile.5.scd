canfdcom-profile(5)

# NAME

canfdcom-profile - the settings of a serial-CAN converter, in a file

# DESCRIPTION

A profile is a TOML file that says how one converter is set up.
*canfdcom-config*(1) checks it and writes it to the device. The other tools read
it with *--profile*. If a key also has a flag, the two have the same name and
meaning; see SETTINGS in *canfdcom*(7).

*canfdcom-config defaults -d* _DEVICE_ prints a profile to start from, with
every key of that device.

# EXAMPLES

Check a profile, and then convert a frame with it:

```
$ cat > unit.toml <<END
device = "canfdcom"

[serial]
baud = 921600

[can]
bitrate = "250k"

[conversion]
mode = "fixed13"

[filter]
allow = ["008", "100-1FF"]
END
$ canfdcom-config check unit.toml
unit.toml: valid for canfdcom
$ canfdcom-encode -p unit.toml 123#1122
02 00 00 01 23 11 22 00 00 00 00 00 00
```

A typing error is reported with its line. So is a key that the device does not
have, or a value beyond its limits:

```
$ sed s/bitrate/bitrat/ unit.toml | canfdcom-config check - 2>&1
canfdcom-config: stdin:7: bitrat: unknown key; did you mean bitrate?
$ echo $?
2
```

# VALUES

A _switch_ is a key whose value is true or false. Write a word, such as a mode,
in quotes. The other kinds of value are:

_rate_
	500000, "500k", "0.5M" or "83.333k".

_hex_
	0x123 or "123". TOML reads 123 without quotes as a decimal number, so that
	form gets a warning.

_time_
	A number of milliseconds, which may have decimals. Write a time with a unit
	in quotes, such as "0.1s".

_IDs_
	A list of strings in hex: ["008", "022-066", "00000055"]. An ID is extended
	if it has 8 digits, or if it has more than 3 digits and is above 7FF.

# KEYS

Every key may be left out. A switch is then false, except that a new modbus-hub
or robotell has *single-shot* on. If a key has devices in brackets, only those
devices have it. *canfdcom*(7) describes the devices and the modes.

Write these keys above the first section:

*device*
	The name of the device. Without it, no device limits apply, and
	*canfdcom-config* needs *--device* or a command set.

*commands*
	The path of a command set, relative to the profile. See
	*canfdcom-commands*(5).

*label* (modbus-hub)
	The hub's version text, 1 to 250 ASCII characters. *read* shows it only as a
	comment, so that a copy of the profile does not give it to another hub.

## [serial]

*baud* = _rate_
	The baud rate. The default is the factory value if the manual gives one, and
	otherwise 115200. A can232 takes only standard baud rates.

	*apply* does not change the baud rate of a robstride, a damiao or a
	robotell. For those, the key says at which rate the adapter listens.

*data-bits*, *parity*, *stop-bits*
	7 or 8; "none", "odd" or "even"; 1 or 2. The default is 8N1. In the Modbus
	modes, a canfdcom needs 8 data bits and 1 stop bit, and a can232 needs 1
	stop bit.

*line* (canfdcom, can232)
	"rs232" (the default) or "rs485". A canfdcom also has "rs422".

## [can]

*bitrate* = _rate_
	The bit rate of the bus. In CAN FD, it is the rate of the arbitration phase.
	*canfdcom-config* refuses a rate that the clock of a canfdcom or a can232
	cannot make, and names the nearest one.

*btr* = _hex_ (can232)
	The registers BTR0 and BTR1, such as "001C", in place of *bitrate*. See
	*canfdcom-bittiming*(1).

*extended* (all but csm300, robstride, damiao, robotell, gvret, zqwl and canet)
	The converter uses 29-bit IDs. The key has no effect on a usb-can-a.

*id* = _hex_ (canfdcom, can232, can-module, ecan-401, e810)
	The ID of the frames that transparent mode transmits. The default is 0. An
	ID above 7FF needs *extended*.

*fd*, *brs* (canfdcom)
	*fd* transmits CAN FD frames, and *brs* switches their bit rate. *brs* needs
	*fd*. The mode fixed69 turns *fd* on, and fixed13 cannot have it.

*data-bitrate* = _rate_ (canfdcom)
	The bit rate of the data phase, from *bitrate* up to 5M.

*sample-point*, *data-sample-point* (canfdcom)
	The sample points in percent, from 50 to 95. The default is 80. With the bit
	rates, they make a custom timing string.

*timing* (canfdcom)
	The custom timing string, as the vendor's calculator or
	*canfdcom-bittiming*(1) prints it. It replaces the sample points. The bit
	rates may then be left out. If they are given, they must agree with it.

*fd-standard* (canfdcom)
	"iso" (the default) or "bosch".

*termination* (canfdcom)
	Use the built-in 120 ohm resistor.

*single-shot* (modbus-hub, usb-can-a, robotell)
	Do not retransmit a frame that failed.

*listen-only* (usb-can-a, gvret)
	Do not transmit or acknowledge frames.

*loopback* (usb-can-a)
	Return each transmitted frame to the host.

## [conversion]

*mode*
	One of the device's modes. A device with only one mode needs no key. The
	default of a usb-can-a is "usbcan".

*layout*
	The path of a layout file, relative to the profile, in place of *mode*; see
	*canfdcom-layout*(5).

*direction* (canfdcom, can232, can-module, csm300, ecan-401)
	"both" (the default), "to-can" or "from-can".

*with-info*, *with-id* (canfdcom, can232, can-module)
	Only in transparent.

*id-offset*, *id-length* (canfdcom, can232, can-module)
	Only in transparent-id.

*head*, *tail* = _hex_ (csm300, ecan-401)
	Only in head-tail.

*self-receive* (can232)
	Only in fixed13. It acts in the tools, and the converter does not store it.

*gap* = _time_ (canfdcom, can232, can-module)
	The silence that ends a serial frame. The default is the shortest gap of the
	device.

	On a canfdcom the gap is 0 to 500 ms. If it is shorter than one character,
	the converter uses two character times. On a can-module it is 3 ms or more.
	On a can232 it is 2 character times in transparent, and 2 to 10 in
	transparent-id.

*forward-interval* = _time_ (canfdcom, can-module)
	The time between two forwarded frames, from 0 (the default) to 500 ms. Other
	frames wait in a queue. On a canfdcom it applies to the frames that go to
	CAN. On a can-module it applies to the frames that come from CAN.

## [filter]

*allow* = _IDs_ (canfdcom, can-module, modbus-hub, usb-can-a)
	Receive only these IDs. *An empty list blocks every frame.*

	A canfdcom holds 64 IDs or ranges, and a can-module holds 10. A usb-can-a
	holds 100 single IDs. A modbus-hub holds 62 single IDs. Each of those is a
	Modbus address, shifted left by 18 bits if it is extended.

*block* = _IDs_ (usb-can-a)
	Receive all IDs except these, in place of *allow*. An empty list turns off
	the list that the adapter has stored.

*code*, *mask* = _hex_ (can232, usb-can-a)
	The device's own 32-bit values, with the ID in the lowest bits. *On a
	can232, a mask bit of 1 means "ignore this bit". On a usb-can-a, it means
	"this bit must match".* Without a mask, every frame passes.

*dual* (can232)
	Each 16-bit half of the code and mask is a filter. A frame passes if either
	filter accepts it. The filters compare a standard ID, or the top 16 bits of
	an extended ID.

*extended-only* (usb-can-a)
	Ignore standard frames.

## [slave]

These keys are for a can232 in modbus-slave.

*address*
	Its Modbus address, from 1 (the default) to 247.

*heartbeat* = { frame = "701#05", interval = 1000 }
	A frame that it transmits at an interval of 1 to 65535 ms.

*send* = [{ register = _hex_, id = _hex_ }, ...]
	Up to 32 registers. Writing to one transmits a frame. An entry may also have
	the switches *extended* and *remote*, and a *length* of 0 to 8 (the
	default).

*receive* = [{ register = _hex_, id = _hex_ }, ...]
	Up to 32 registers. Reading one returns the last frame with that ID.

# LIMITS

The file is at most 64 KiB.
Values can be nested at most 256 levels deep. There can be at most 1000 dots
outside comment lines.

# SEE ALSO

*canfdcom-config*(1), *canfdcom-commands*(5), *canfdcom-emulate*(1),
*canfdcom*(7)
