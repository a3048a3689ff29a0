canfdcom-flash(1)

# NAME

canfdcom-flash - send firmware to a bootloader that speaks XMODEM or YMODEM

# SYNOPSIS

*canfdcom-flash* [_options_] _PORT_ _IMAGE_

# DESCRIPTION

This tool checks the firmware file _IMAGE_ and asks you to confirm. It then
waits until the bootloader at _PORT_ asks for a file, and sends the image.
For _PORT_, see *canfdcom*(7).

*The vendors of these converters do not publish their upgrade protocol.* Many
bootloaders speak XMODEM or YMODEM, but it is not known whether those of the
converters do. The tool is tested against lrzsz and a model of ST's bootloader.
If the device does not ask for a file, the tool sends nothing except the text of
*--enter*.

There are two risks:

- A wrong image or a failed upgrade can destroy the device's firmware.
- A converter that is still running passes on bytes from its bus. One of them
  can look like a request, and the converter would then put the image on the
  bus. *Disconnect the bus first.*

# EXAMPLES

Check an image, without a device:

```
$ printf ':020000040800F2\\n:04400000DEADBEEF84\\n:00000001FF\\n' > fw.hex
$ canfdcom-flash --dry-run /dev/ttyUSB0 fw.hex
fw.hex: 4 bytes, CRC-32 7C9CA35A, from Intel HEX at address 08004000
```

Upgrade a converter:

```
canfdcom-flash -d canfdcom /dev/ttyUSB0 firmware.bin
```

Upgrade from a script, through a serial device server:

```
canfdcom-flash --yes --protocol xmodem-1k tcp://192.0.2.7:4001 firmware.bin
```

The example script *flash-image* does a whole transfer without hardware.

# STARTING THE BOOTLOADER

The CANFDCOM-100IE is upgraded over RS-232 only, with its switch at CFG. Moving
the switch during an upgrade aborts the upgrade. If the firmware is broken, for
example after a failed upgrade, start the bootloader:

. Set the switch to CFG, and turn the power on.
. Within one second, set the switch to ON.
. Within another second, set it back to CFG. The CFG LED now blinks slowly.

The CAN module is upgraded over its TCP port. The manuals of the other devices
do not describe an upgrade.

Many products with an STM32 or GD32 use the bootloader of ST's application note
AN4657. It shows a menu and waits for the key 1, so give *--enter 1*.

# OPTIONS

A _TIME_ is a number with ms or s, such as 500ms. A number alone is in seconds.

*--protocol* ymodem|xmodem|xmodem-1k
	The default is YMODEM. It sends the file's name and size, and then blocks of
	1024 bytes. XMODEM has blocks of 128 bytes, and XMODEM-1K of 1024. These two
	do not send the size, so the receiver gets up to 127 bytes of 1A after the
	image.

*--enter* _TEXT_
	Send _TEXT_ once, before waiting for the request. Use it to leave a
	bootloader's menu. _TEXT_ can have C escapes: \\r is the Enter key, and
	\\x1B is a byte in hex.

*--wait* _TIME_
	How long to wait for the request. The default is 60s.

*--timeout* _TIME_
	How long to wait for each reply. The default is 10s. Raise it if the
	bootloader takes longer to erase its flash, or if there is a slow serial
	line behind a TCP port.

	A bootloader may erase its flash after YMODEM has sent the size. There the
	tool waits this time once, and once more for each of the retries.

*--retries* _N_
	How many times to send a block again: 0 to 1000. The default is 10.

*--gap-fill* _BYTE_
	The value, in hex, for the gaps in an Intel HEX file. The default is 00, as
	in objcopy. Erased flash usually holds FF.

*--dry-run*
	Check the image, and print its size and CRC-32 on stdout. The tool opens no
	port and asks no question.

*-y*, *--yes*
	Do not ask for confirmation. This is required when stdin is not a terminal.

*-d*, *--device* _NAME_
	The converter. It gives the default baud rate, and the steps that are shown
	for starting the bootloader. Without it, the tool shows the steps of the
	CANFDCOM-100IE.

*-p*, *--profile* _FILE_
	Take the device and the serial line from a profile.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line; see *canfdcom*(7). The default is 115200 8N1. The protocols
	need 8 data bits.

*-h*, *--help*, *--version*
	Show the help or the version.

# THE IMAGE

_IMAGE_ is a raw binary file or an Intel HEX file. *-* is stdin. The tool reads
and checks the whole image before it opens the port. It cannot tell whether an
image is the right one for the device.

The tool refuses an empty file. It also refuses ELF files, archives, S-records,
DfuSe and UF2 containers, Windows programs, PDF documents and web pages. It
warns about other text, and about a file in which all bytes are the same.

A raw binary file has no checksum. Compare the CRC-32 that the tool shows with
that of a copy that you trust.

The tool recognises Intel HEX by its content, or by a name that ends in .hex,
.ihex or .ihx. It sends the bytes from the lowest address to the highest, as
*objcopy -O binary* would write them. The address is shown but not sent, because
the bootloader decides where the image goes. These faults make the tool refuse
the file:

- a wrong checksum or record length
- a missing end record, or text after it
- two values for one address, or an ambiguous address

An image can have up to 8 MiB, including its gaps. One gap can have up to 1 MiB.
A larger file usually also holds option bytes or EEPROM data. Remove those
sections with *objcopy -R*.

# THE TRANSFER

The bootloader asks for a file with the letter C or the byte NAK. The tool
accepts a request only with 50 ms of silence before and after it. So a C in a
banner or in other traffic does not start the transfer. C asks for blocks with a
CRC. NAK asks for blocks with a checksum, which always have 128 bytes.

The tool sends a block again if the receiver refuses it, with NAK or C, or does
not reply. It ignores text between the replies, and the echo of an RS-485
adapter.

The receiver can cancel the transfer. The tool cancels it if a block has used up
its retries, if you interrupt it, or if the device sends binary data instead of
replies, as a running converter does.

Success means that the receiver acknowledged every block and the end of the
file. The tool reads nothing back. It shows text that the device prints
afterwards, but does not interpret it. Some receivers start the new firmware at
once, and leave out YMODEM's closing exchange. This only causes a warning.

# EXIT STATUS

*0*
	The receiver acknowledged the whole image, or *--dry-run* found no fault.

*2*
	Bad usage, a refused image, or no confirmation. The port was not opened.

*3*
	The image or the port could not be opened, or the output could not be
	written. Or no request came, or the transfer failed or was interrupted. If
	part of the image was sent, the tool shows how to recover.

# SEE ALSO

*canfdcom*(7), *canfdcom-config*(1), *objcopy*(1), *rb*(1)
