canfdcom-flash(1)

# NAME

canfdcom-flash - send firmware to a bootloader that speaks XMODEM or YMODEM

# SYNOPSIS

*canfdcom-flash* [_options_] _PORT_ _IMAGE_

# DESCRIPTION

Checks _IMAGE_, asks for confirmation, waits for the device at _PORT_ to ask for
a file, and sends it. _PORT_ is a serial device, tcp://HOST:PORT,
listen://[HOST:]PORT or pty:PATH; see *canfdcom*(7).

*The vendors of these converters do not publish their upgrade protocol.* This
tool works with bootloaders that speak XMODEM or YMODEM, as many do. Whether any
of the converters does is unknown. It has been tested against lrzsz and a model
of ST's bootloader, and not on hardware. A device that does not ask for a file
is sent nothing but the text of *--enter*.

Two risks remain. A wrong image or a failed upgrade can destroy the application.
And a converter that is still running may pass on a byte from its bus that looks
like a request, and would then put what we send onto that bus. Disconnect the
bus first.

## The image

_IMAGE_ is a raw binary or Intel HEX, and *-* is stdin. It is read whole and
checked before the port is opened. An empty file is refused, and so are ELF,
archives, S-records, DfuSe and UF2 containers, Windows programs, PDF documents
and web pages. Other text, and a file of one repeated byte, get a warning. A raw
binary has no check of its own, so compare the CRC-32 that is shown with that of
a copy known to be good. Nothing tells whether an image suits the device.

Intel HEX is known by its content, or by a name that ends in .hex, .ihex or
.ihx. It becomes the bytes from its lowest address to its highest, as with
*objcopy -O binary*. The address is shown but not sent: the bootloader decides
where the image goes. A wrong checksum or length, a missing end record, text
after it, two values for one address, and an ambiguous address are refused.

## The transfer

A request is one C or NAK with 50 ms of silence around it, so a C in a banner or
in traffic is none. C asks for CRCs. NAK asks for checksums, and gets 128-byte
blocks under any protocol (our choice).

A block is sent again after a time-out or a refusal. Most receivers refuse a
block with NAK. ST's bootloader and U-Boot refuse it with C. Two CAN bytes from the receiver
end the transfer. The tool sends eight itself when it runs out of retries, when
it is interrupted, and when the device sends binary data in place of replies, as
a running converter does. Text between replies is ignored.

Some RS-485 adapters return every byte that they transmit. The tool recognises
this echo and ignores it.

Success means that the receiver acknowledged every block and the end of the
file. Nothing is read back. Text that follows is shown but not judged. Some
receivers start the new firmware at once and leave out YMODEM's closing
exchange. This only causes a warning.

On a terminal, a progress bar shows the rate and the time left.

## Reaching the bootloader

The CANFDCOM-100IE upgrades over RS-232 only, with its switch at CFG. If its
application is broken, as after a failed upgrade, use its bootloader:

. Set the switch to CFG and power up.
. Within a second, switch to ON.
. Within another, switch back to CFG. The CFG LED now blinks slowly.

Moving the switch during an upgrade aborts it. The CAN module upgrades over its
TCP port. The manuals of the other devices name no way.

Many products with an STM32 or GD32 use the bootloader of ST's application note
AN4657. It shows a menu and waits for the key 1, so give *--enter 1*.

# OPTIONS

*--protocol* ymodem|xmodem|xmodem-1k
	YMODEM, the default, sends the image's base name and its size, then blocks
	of 1024 bytes. XMODEM has blocks of 128 and XMODEM-1K of 1024. Those two
	send no size, so the receiver gets up to 127 bytes of 1A after the image.

*--enter* _TEXT_
	Send _TEXT_ once, before waiting for the request. Use it to leave a
	bootloader's menu. C escapes are read: \\r is the Enter key, and \\x1B is
	any byte in hex.

*--wait* _TIME_
	How long to wait for the request. A _TIME_ is a number with ms or s, such as
	500ms. A number alone is in seconds. Default 60s.

*--timeout* _TIME_
	How long to wait for each reply. Default 10s. Raise it for a bootloader that
	takes longer to erase its flash, or a slow line behind a TCP port.

*--retries* _N_
	How often to send a block again. Default 10.

*--gap-fill* _BYTE_
	The value, in hex, for the gaps in Intel HEX. Default 00, as with objcopy;
	erased flash usually holds FF.

*--dry-run*
	Check the image and print its size and CRC-32 on stdout. No port is opened
	and nothing is asked.

*-y*, *--yes*
	Do not ask for confirmation. Needed when stdin is no terminal.

*-d*, *--device* _NAME_
	The converter, for its factory baud and the steps that are shown.

*-p*, *--profile* _FILE_
	Take the device and the serial line from a profile.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line; see *canfdcom*(7). Default 115200 8N1. The protocols need 8
	data bits.

*-h*, *--help*, *--version*
	Show the help or the version.

# LIMITS

An image is at most 8 MiB, with its gaps, and one gap in Intel HEX at most
1 MiB. A file beyond that usually also holds option bytes or EEPROM data; remove
those sections with *objcopy -R*.

# EXIT STATUS

*0*
	The receiver acknowledged the whole image, or *--dry-run* found no fault.

*2*
	Bad usage, a refused image, or no confirmation. The port was not opened.

*3*
	The image or the port could not be opened, the output not written, no
	request came, or the transfer failed or was interrupted. If anything was
	sent, the steps to recover are shown.

# EXAMPLES

Check an image:

```
$ printf ':020000040800F2\\n:04400000DEADBEEF84\\n:00000001FF\\n' > fw.hex
$ canfdcom-flash --dry-run /dev/ttyUSB0 fw.hex
fw.hex: 4 bytes, CRC-32 7C9CA35A, from Intel HEX at address 08004000
```

Upgrade a converter:

```
canfdcom-flash -d canfdcom /dev/ttyUSB0 firmware.bin
```

From a script, through a serial device server:

```
canfdcom-flash --yes --protocol xmodem-1k tcp://192.0.2.7:4001 firmware.bin
```

The example script *flash-image* does a whole transfer with no hardware.

# SEE ALSO

*canfdcom*(7), *canfdcom-config*(1), *objcopy*(1), *rb*(1)
