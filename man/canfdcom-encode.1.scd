canfdcom-encode(1)

# NAME

canfdcom-encode - turn CAN frames into the bytes of a serial-CAN converter

# SYNOPSIS

*canfdcom-encode* [_options_] [_FILE_|_FRAME_...]

# DESCRIPTION

encode reads CAN frames, and writes the serial bytes that carry them. It needs a
mode, or a device that implies one; see *canfdcom*(7). For any other converter,
give a layout file; see *canfdcom-layout*(5). With the same settings,
*canfdcom-decode*(1) turns the bytes back into frames.

An argument with a # and no / is a frame. Any other argument is the name of a CAN
log. So is an argument that names an existing file and is not a valid frame. With
*-* or no argument, encode reads stdin. All arguments are checked first: if one
of them is a malformed frame, nothing is written.

encode never shortens a frame or changes its ID. If the mode cannot carry a
frame, the frame is reported and left out, and the other frames are converted.
Only the ESI flag is dropped, with a warning, because the transmitting controller
sets that flag itself.

# EXAMPLES

Get the bytes to paste into a terminal program:

```
$ canfdcom-encode -d usb-can-a 103#1122
AA C2 03 01 11 22 55
$ canfdcom-encode -m fixed13 18FEF100#R3
C3 18 FE F1 00 00 00 00 00 00 00 00 00
```

Show what a converter sends to its host:

```
$ canfdcom-encode -m transparent --with-info --with-id --flow from-can 123#1122
02 01 23 11 22
```

Get the Modbus request that a frame carries:

```
$ canfdcom-encode -m modbus 001#000301010004
01 03 01 01 00 04 14 35
```

# OPTIONS

*--to* hex|bin
	*hex* writes one serial frame on each line, and is the default. *bin* writes
	raw bytes with no pauses between the frames. Some modes need those pauses; to
	transmit in such a mode, use *canfdcom-bridge*(1).

*-o*, *--output* _FILE_, *--channel* _NAME_, *--line* _PATTERN_, *--time-unit* s|ms|us
	As in *canfdcom-decode*(1).

*--flow* to-can|from-can
	*to-can* writes what a host sends, and is the default. *from-can* writes what
	a converter sends. With *--with-info* or *--with-id* the two differ, so you
	must give this option.

*--self-receive*
	For a can232 in fixed13; see *canfdcom*(7).

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--layout*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*, *--allow*
	The converter's settings; see *canfdcom*(7).

*--dbc* _FILE_
	Take frames by name, such as Drive(Speed=5). See *canfdcom-dbc*(5).

*-h*, *--help*, *--version*
	Show the help or the version.

# FRAMES

These forms can be mixed:

```
123#11.22                       as cansend takes it; the dots are optional
00000123#                       extended
123#R8                          remote, asking for 8 bytes
123##1AABB                      CAN FD; the digit is 1 for BRS, plus 2 for ESI
(166.5) can0 21A#FE36 R         candump -L; the R or T is optional
  can0  123   [2]  11 22        candump's screen
  can0  123  [02]  11 22        the same, CAN FD
  can0  123   [8]  remote request
```

candump's screen is what *candump* prints without *-L*. It may have colours, and
the columns that the options *-t*, *-x*, *-8* and *-a* add. Only *-x* shows BRS;
without it, encode takes BRS as off. IDs such as <0x123>, from old versions, are
read too. Blank lines are skipped, and so are comments that start with #, ; or //.

An ID of 8 digits is extended, and an ID of up to 3 digits is standard. An ID of
4 to 7 digits is extended if it is above 7FF.

These are reported and left out:

- a three-digit ID above 7FF
- a classic frame with more than 8 bytes, or with a raw DLC (\_9)
- a CAN FD frame with a length that does not exist
- CAN XL frames and error frames
- a line of over 4096 characters

# OTHER LOGS

The content of a file tells its format.

Vector ASC
	Hex or decimal, classic or CAN FD, with absolute or relative times.

Vector BLF
	Classic and CAN FD frames. Of a file that was cut, all whole frames are read.
	In messages, the number after the file's name counts the objects in the file.

PEAK TRC
	Versions 1.0 to 2.1.

CSV
	A table with a header in English or Chinese, as SavvyCAN, python-can,
	*canfdcom-decode* and the vendors' programs write it. It needs a column for
	the ID, and one for the data or one for each byte. Commas, semicolons or tabs
	separate the cells. Numbers are hex, unless the title has *(dec)* or the
	first rows show decimal bytes. Times are seconds, unless the title has *(ms)*
	or *(us)*. If the table does not show the base or the unit, a warning says
	which was taken. A later header starts a new table.

JSON and table
	As *canfdcom-decode* writes them. The JSON objects may also stand in an array.

python-can
	Messages as *print()* shows them.

pcap and pcapng
	SocketCAN packets.

Any text with a frame on each line
	An ID, perhaps a length, and the bytes, among a time, a direction, a bus and
	other words. This covers Arduino sketches, the USB-CAN-A's program, CANHacker,
	CanKing, CRTD, CLX000 and ELM327. The pattern of the lines is worked out from
	the first 200, and printed, as in *--line '{time:ms} {id} {length} {data}'*.
	Check it, and give your own if it is wrong; see LINES in
	*canfdcom-layout*(5). A time that is a whole number is taken as milliseconds.
	Banners and other messages are skipped. A line that looks like a frame and
	does not fit is reported.

Error frames are reported and left out. Other events, such as statistics and
status changes, are ignored. In ASC and TRC, a classic frame with a DLC above 8
is taken with DLC 8, and a warning says so. Dates are in local time.

A last line without a line end may have been cut short. It is reported and left
out if it shows that: by a lone digit among pairs, an open bracket, a decimal byte
that could have had more digits, or fewer bytes than earlier frames of its ID. If
such a line is whole, add the line end.

MDF, BUSMASTER logs, spreadsheets and archives cannot be read. The
message says how to convert them.

# EXIT STATUS

See *canfdcom*(7).

# SEE ALSO

*canfdcom*(7), *canfdcom-layout*(5), *canfdcom-dbc*(5), *canfdcom-decode*(1),
*canfdcom-bridge*(1), *cansend*(1)
