canfdcom-profile(5)

# NAME

canfdcom-profile - the settings of a serial-CAN converter, in a file

# DESCRIPTION

A profile is a TOML file that says how one converter is set up.
*canfdcom-config*(1) checks it and writes it to the device. The tools that
convert take it with *--profile*: flags override it, and it overrides the
device's defaults. A key has the name of its flag.

*canfdcom-config defaults -d* _DEVICE_ prints one to start from, with every key
of that device. *canfdcom-config devices* lists each device's modes, bauds,
character formats and bit rates. An unknown key, a key that the device lacks and
a value beyond its limits are refused with their line.

The file may be UTF-8, UTF-16 or GBK, with any line ends. It is at most 64 KiB.
Values nest at most 256 deep, and there are at most 1000 dots outside comment
lines.

## Values

_rate_
	500000, "500k", "0.5M" or "83.333k".

_hex_
	0x123 or "123". To TOML a bare 123 is decimal, so it gets a warning.

_ms_
	Milliseconds, which may have decimals.

_IDs_
	A list of strings in hex: ["008", "022-066", "00000055"]. An ID is extended
	if it has 8 digits, or has more than 3 and is above 7FF.

Switches are true or false, and words stand in quotes.

# KEYS

Every key but *device* may be left out. A switch is then false, except that a
new hub has *single-shot* on. Devices in brackets are the only ones with a key.
*canfdcom*(7) describes the modes.

*device*
	"canfdcom", "can232", "can-module", "modbus-hub" or "usb-can-a". It stands
	above the first section. Without it no device's limits apply, and
	*canfdcom-config* needs *--device*.

## [serial]

*baud* = _rate_
	Default: the factory's where the manual gives it, and otherwise 115200.

*data-bits*, *parity*, *stop-bits*
	7 or 8; "none", "odd" or "even"; 1 or 2. Default 8N1. In modbus, a canfdcom
	needs 8 data bits and 1 stop bit.

*line* (canfdcom, can232)
	"rs232", the default, or "rs485"; on a canfdcom also "rs422".

## [can]

*bitrate* = _rate_
	With CAN FD, that of arbitration. *canfdcom-config* refuses a rate that the
	clock of a canfdcom or can232 cannot make, and names the nearest.

*btr* = _hex_ (can232)
	BTR0 and BTR1, as in "001C", instead of *bitrate*; see
	*canfdcom-bittiming*(1).

*extended*
	The converter uses 29-bit IDs. It sets nothing in a usb-can-a.

*id* = _hex_ (canfdcom, can232, can-module)
	The ID of the frames that transparent sends. Default 0.

*fd*, *brs* (canfdcom)
	Send CAN FD frames, and switch their bit rate. *brs* needs *fd*. The mode
	fixed69 implies *fd*, and fixed13 rules it out.

*data-bitrate* = _rate_ (canfdcom)
	The rate that they switch to: from *bitrate* up to 5M.

*fd-standard* (canfdcom)
	"iso", the default, or "bosch".

*termination* (canfdcom)
	Use the built-in 120 ohm resistor.

*single-shot* (modbus-hub, usb-can-a)
	Do not retransmit a frame that failed.

*listen-only*, *loopback* (usb-can-a)
	Neither send nor acknowledge; receive what is sent.

## [conversion]

A modbus-hub and a usb-can-a have only *mode* here.

*mode*
	One of the device's modes. A hub implies "modbus-hub", and a usb-can-a
	"usbcan".

*direction*
	"both", the default, "to-can" or "from-can".

*with-info*, *with-id*
	Only in transparent: the info byte and the ID lead the data from CAN.

*id-offset*, *id-length*
	Only in transparent-id: 0 to 7 bytes stand before the ID (default 0), which
	takes 1 or 2 bytes, or up to 4 if extended (default the most).

*gap* = _ms_
	The silence that ends a serial frame; default the device's shortest. A
	canfdcom takes 0 to 500, and makes two characters of less than one. A
	can-module takes 3 or more. A can232 takes the time of 2 characters in
	transparent, and of 2 to 10 in transparent-id.

*forward-interval* = _ms_ (canfdcom, can-module)
	Queue frames and release one this often: 0, the default, to 500.

## [filter]

*allow* = _IDs_ (all but can232)
	Receive only these; *an empty list blocks every frame*. A canfdcom holds 64
	entries and a can-module 10, IDs or ranges. A usb-can-a holds 100 single IDs
	and a modbus-hub 62, each a Modbus address, shifted left by 18 if extended.

*block* = _IDs_ (usb-can-a)
	Receive all but these, instead of *allow*. An empty list turns the adapter's
	stored list off.

*code*, *mask* = _hex_ (can232, usb-can-a)
	The device's own 32-bit values, with the ID at the right. *A mask bit of 1
	is ignored by a can232, but must match in a usb-can-a.* Without a mask,
	every frame passes.

*dual* (can232)
	Each 16-bit half is a filter, and either may accept. They compare a standard
	ID, or the top 16 bits of an extended one.

*extended-only* (usb-can-a)
	Ignore standard frames.

## [slave]

For a can232 in modbus-slave.

*address*
	Its Modbus address, 1 to 247. Default 1.

*heartbeat* = { frame = "701#05", interval = 1000 }
	A frame to send every 1 to 65535 ms.

*send* = [{ register = _hex_, id = _hex_ }, ...]
	Up to 32 registers whose writing sends a frame. An entry may also have the
	switches *extended* and *remote*, and a *length* of 0 to 8 (default 8).

*receive* = [{ register = _hex_, id = _hex_ }, ...]
	Up to 32 registers from which the last frame with that ID is read.

# THE STATE OF AN EMULATED HUB

*canfdcom-emulate -d modbus-hub --state* _FILE_ keeps what a hub keeps without
power. That file is no profile, but one JSON object of at most 64 KiB. In
format 1, which later versions will go on reading, all these fields are needed:

[[ *Field*
:[ *Value*
|  format
:  1
|  device
:  "modbus-hub"
|  baud, bitrate
:  Numbers, in bits a second
|  parity
:  "none", "odd" or "even"
|  extended, single-shot
:  true or false
|  allow
:  IDs with commas between, as "001,002"; null for no filter
|  version
:  The version text, up to 250 bytes

A missing or empty file is made from the flags and the profile; after that the
file overrides them, with a warning. It is replaced atomically at each change,
before the host gets its reply. A damaged file, or one of an unknown format, is
refused and left as it is.

# EXAMPLES

One profile serves to check the settings and to convert with them:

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

A typing error is found:

```
$ sed s/bitrate/bitrat/ unit.toml | canfdcom-config check - 2>&1
canfdcom-config: stdin:7: bitrat: unknown key; did you mean bitrate?
$ echo $?
2
```

The state of a new hub:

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

# SEE ALSO

*canfdcom-config*(1), *canfdcom-emulate*(1), *canfdcom*(7)
