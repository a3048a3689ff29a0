canfdcom(7)

# NAME

canfdcom - serial-CAN converters, their modes, and what the tools have in common

# DESCRIPTION

A serial-CAN converter puts a CAN bus behind a serial port. The _host_ is the
computer at that port. The converter's _mode_ decides which bytes stand for a
CAN frame.

Bytes travel in two directions, the _flows_. *to-can* is from the host to the
converter, and *from-can* is from the converter to the host. A _record_ is the
bytes of one CAN frame. A _packet_ is other valid bytes, such as settings or a
status. A _serial frame_ is a run of bytes that ends in a pause, and that pause
is called the _gap_. A _profile_ is a file of settings.

This page follows the vendors' manuals and public drivers. Nothing in it has
been tried on hardware. Where a manual says nothing, we had to choose. Those
choices are listed under WHERE THE MANUALS ARE SILENT.

# EXAMPLES

The same frame in three modes:

```
$ canfdcom-encode -m fixed13 123#1122
02 00 00 01 23 11 22 00 00 00 00 00 00
$ canfdcom-encode -d usb-can-a 123#1122
AA C2 23 01 11 22 55
$ canfdcom-encode -m head-tail --head 40 --tail 1A 123#1122
40 05 00 01 23 11 22 1A
```

# DEVICES

*--device* takes these names. It also takes a product name, such as
CANFDCOM-100IE or waveshare, in upper or lower case. *canfdcom-config devices*
lists the modes and rates of each device.

*canfdcom*
	ZLG CANFDCOM-100IE. It is the only one of these products with CAN FD. It has
	fixed13 and fixed69 as one mode, and its FD setting chooses between them. A
	serial frame is at most 5000 bytes.

*can232*
	iTEK CAN232/485. A serial frame is at most 255 bytes. The standard edition
	has neither fixed13 nor modbus-slave.

*can-module*
	The CAN module of a serial device server. It is reached through a TCP port.

*modbus-hub*
	CAN-485 Modbus-RTU HUB. Its mode is modbus-hub. A message is at most four
	frames.

*usb-can-a*
	Waveshare USB-CAN-A and Seeed USB-CAN Analyzer. The default mode is usbcan.

*csm300*
	ZLG CSM300 and CSM330A, and Mornsun TD5USPCAN. Its mode is head-tail. It
	also has two transparent modes, but their settings are not documented.

*ecan-401*
	Ebyte ECAN-401. It has transparent, fixed13 and head-tail.

*e810*
	Ebyte E810-TTL-CAN01. It has transparent and fixed13.

*robstride*
	The USB-CAN module of RobStride and Xiaomi CyberGear motors, and the
	WitMotion USB-CAN. Its mode is at-frame. The default baud rate is
	RobStride's 921600. The factory baud rate of the WitMotion is unknown.

*damiao*
	DAMIAO USB2CAN, the model for classic CAN. Its mode is damiao.

*robotell*
	Robotell USB-CAN. Its mode is robotell.

*gvret*
	ESP32RET, Macchina M2 and A0, and WiCAN, at 1000000 baud or on TCP port 23.

*zqwl*
	ZQWL UCANFD.

*canet*
	USR-CANET200, USR-CAN115 and Waveshare 2-CH-CAN-TO-ETH, in fixed13 over a
	network. Set it up on its web page.

*slcan*
	Any SLCAN adapter. This is the same as *--mode slcan*.

The limit on a serial frame applies in transparent-id and in the Modbus modes.
For any other converter, see *canfdcom-layout*(5).

## Dialects

Three devices read the same modes in slightly different ways, which are their
_dialects_. Without *--device*, the tools use the dialect of canfdcom. The info
byte is described under MODES.

```
                         canfdcom     can232          can-module
info bit 5               FD           self-receive    must be 0
info bit 4               BRS          ignored         must be 0
a short ID field holds   low bytes    high bytes      high bytes
```

# SETTINGS

A flag overrides the profile, and the profile overrides the device's defaults.
The tools refuse a value that the device or the mode cannot have, and name the
allowed values. A flag that has no effect in the mode gets a warning.

IDs are hex, with or without 0x. A rate can be written as 500000, 500k, 0.5M or
83.333k.

*-d*, *--device* _NAME_
	Use the dialect, limits and factory values of this device.

*-p*, *--profile* _FILE_
	Read the settings from a TOML file. See *canfdcom-profile*(5).

*-m*, *--mode* _MODE_
	See MODES.

*--layout* _FILE_
	A file that describes the converter, in place of a mode; see
	*canfdcom-layout*(5).

*--id* _ID_
	In transparent: the ID of frames whose bytes do not hold one. The default
	is 0.

*--extended*, *--fd*, *--brs*
	The type of frames whose bytes do not give it. The default is standard and
	classic.

*--with-info*, *--with-id*
	In transparent: the converter puts the info byte, or the ID, before the data
	of each frame from CAN.

*--id-offset* _N_, *--id-length* _N_
	In transparent-id: the place of the ID. The offset is 0 (the default) to 7
	bytes. The length is 1 or 2 bytes, or up to 4 for an extended ID. The
	default is the full length.

*--head* _HEX_, *--tail* _HEX_
	In head-tail: the first and the last byte of each record.

*--gap* _TIME_
	The silence that ends a serial frame, such as 1.5ms or 0.1s. A number alone
	is in milliseconds.

*--allow* _LIST_
	Pass only these IDs, such as 008,022-066,00000055-00000066. An ID with eight
	digits is extended. The forms _ID_:_MASK_ and _ID_~_MASK_ of candump work
	too.

	In encode, decode and the bridge, the flag acts on both flows. In the
	emulator it acts only on frames from CAN, as a converter's filter does. The
	list in a profile always acts only on frames from CAN.

# PORTS

_PATH_
	A serial device or a pseudo-terminal, such as /dev/ttyUSB0, or COM3 on
	Windows. The tool locks it against other programs. On Linux, the names under
	/dev/serial/by-id stay the same when the device is plugged in again.

*tcp://*_HOST_*:*_PORT_
	Connect to a TCP port, such as that of a serial device server.

*listen://*[_HOST_*:*]_PORT_
	Wait for one client at a time, or for several as a bus of the bridge. The
	default host is the loopback address. There is no authentication, so anyone
	who connects can use the bus. A client that begins with HTTP, TLS or telnet
	is dropped, so a web page cannot.

*udp://*_HOST_*:*_PORT_[*/*_LOCAL_]
	Exchange datagrams with a network box. _LOCAL_ is our own port number, to
	which the box must send. By default the system chooses one. Only datagrams
	from _HOST_ are taken. Each serial frame is one datagram. Nothing shows
	whether a datagram has arrived.

*pty:*_PATH_
	Make a pseudo-terminal. _PATH_ is a link to it until the tool ends. Windows
	has no pseudo-terminals.

*-b*, *--baud* _RATE_, *--parity* none|even|odd, *--data-bits* 7|8, *--stop-bits* 1|2
	The serial line. The default is the device's factory value, or else 115200
	8N1. On a pseudo-terminal only the baud rate is set, and it does not slow
	the bytes down.

# MODES

A mode has the same layout in both flows, except for transparent and damiao.
Several modes have an _info byte_, which gives the type and length of a frame:

```
bit   7          6        5     4      3 to 0
      extended   remote   FD    BRS    DLC
```

In CAN FD, the DLC values 9 to 15 stand for 12, 16, 20, 24, 32, 48 and 64 bytes.
An info byte is invalid if it has both remote and FD, BRS without FD, or a
classic DLC above 8.

## transparent

```
to-can     | data ...
from-can   | info, if with-info | ID, if with-id | data |
```

Towards CAN, all bytes are data. The converter transmits them with its
configured ID and type. Each frame takes the longest valid length that the
remaining bytes can fill. So in CAN FD, 62 bytes become frames of 48, 12 and 2
bytes.

The host cannot transmit a frame with another ID or type. If it sends an info byte
or an ID, those bytes go onto the bus as data.

From CAN, each frame is one serial frame. The ID is big-endian, and has 2 bytes,
or 4 if it is extended. With the info byte, the stream needs no gaps and carries
every type of frame. Without the info byte and the ID, a frame that has no data
cannot be carried.

```
$ echo 01 02 03 04 05 06 07 08 09 |
  canfdcom-decode -m transparent --id 60 --flow to-can --to compact
060#0102030405060708
060#09
```

## transparent-id

```
| id-offset bytes of data | ID, big-endian, id-length bytes | more data ...
```

The data is cut into frames as in transparent, and all of them get that ID. From
CAN, each frame becomes one serial frame with the ID in its place.

## fixed13 and fixed69

```
| info | ID, big-endian, 4 bytes | data, padded with zeros to 8 or 64 bytes |
```

A can232 ignores the top three bits of the ID.

If bit 5 of the info byte is set, a can232 transmits the frame and also returns
it to the host. *--self-receive* sets that bit.

## modbus

```
serial   | address | function | data ... | CRC |
CAN      ID = address     | header | function | data ...

header   bit 7: segmented    bits 6, 5: 0 first, 1 middle, 2 last
         bits 4 to 0: counter
```

A Modbus RTU message that fits into one frame has the header 00. A longer
message is cut into _segments_, one in each frame. The converter checks the CRC,
leaves it out on the bus, and computes it again on the way back.

The counter starts at 1, as in the manuals' examples. Their tables say 0, so the
tools accept both. A message with a lost, repeated or misplaced segment is
dropped whole.

```
$ echo 01 10 80 01 00 04 08 11 22 33 44 55 66 77 88 55 33 |
  canfdcom-decode -m modbus --to compact
001#8110800100040811
001#C222334455667788
```

## modbus-hub

```
serial   | address | function | data ... | CRC |
CAN      ID = address     | header | 7 bytes of function, data and CRC |

header   bits 7, 6: 2 first, 0 middle, 1 last, 3 only
         bits 2 to 0: sequence, from 0
```

An extended ID is the address shifted left by 18 bits. The hub's configuration
packets may come between messages.

## modbus-slave

The converter is a Modbus server whose registers are CAN frames. See
*canfdcom-emulate*(1). There is nothing to encode or to bridge.

*canfdcom-decode* needs the converter's profile for the registers. It shows a
write as the frame that the converter transmits. It shows the reply to a read as
a frame with the ID of that register and the bytes that were read. The real
length of that frame is unknown.

## usbcan

```
| AA | type | ID, little-endian, 2 bytes or 4 if extended | data | 55 |

type   C0, plus 20 if extended, plus 10 if remote, plus the length
```

No byte is escaped, so only the length tells where a record ends. A remote frame
has as many filler bytes as its length. python-can leaves the filler out. The
tools read that form if 55 follows the ID, and then AA or nothing.

## usbcan20

```
| AA 55 01 | type | format | ID, 4 bytes | length | 8 of data | 00 | sum |

type   1 standard, 2 extended          format   1 data, 2 remote
```

The ID is little-endian. The sum is the low byte of the sum of all bytes after
AA 55. In both usbcan modes, packets with settings, an ID list or a status may
come between frames.

## slcan

```
| letter | ID, 3 digits or 8 if extended | DLC digit | data in hex | CR |

letter   t data    r remote    d FD    b FD with BRS    upper case: extended
```

A time stamp of four digits may follow the data. A remote frame may have two
filler digits for each byte of its length. Commands and their answers may come
between frames. *canfdcom-bridge*(1) lists them.

## head-tail

```
| head | length | type | ID, big-endian, 2 bytes or 4 | data | tail |

length   the number of bytes in type, ID and data
type     00 standard; extended is 08, or 80 on ecan-401
```

The owner of the converter chooses the head byte and the tail byte, so they have
no default. *canfdcom-decode* finds them in a capture, unless both are 00. The
tools read both values of the extended type.

The mode has no escapes and no checksum, and it cannot carry a remote frame. The
configuration packets of the csm300, which start with F7 F8, may come between
frames.

## at-frame

```
| 41 54 | word, big-endian, 4 bytes | length | data | 0D 0A |

word   standard: ID << 21    extended: ID << 3, plus 4    remote: plus 2
```

The mode has no escapes and no checksum. Text commands and their answers may
come between frames.

## damiao

```
to-can     | 55 AA 1E | report | count, 4 | interval, 4 | extended |
           | ID, 4 | remote | length | 00 00 | 8 of data | any byte |
from-can   | AA | kind | format | ID, 4 | 8 of data | 55 |

report   01 asks for a report of the result, 03 does not
format   bit 7: remote    bit 6: extended    bits 5 to 0: length
kind     11 received    01 reception failed    12 sent    02 not sent
         13 rate set    03 rate not set        00 heartbeat    EE fault
```

Numbers are little-endian. Only kind 11 is a frame. The tools write a count of 1
and ask for no report. The commands 55 05 _code_ AA 55 (set the bit rate) and
55 04 AA 55 (ask for a heartbeat) may come between frames.

*canfdcom-decode* reads both layouts in either flow. It shows a frame once, and
prints a note if its count is not 1.

## robotell

```
| AA AA | ID, 4 | 8 of data | length | channel | extended | remote |
| sum | 55 55 |
```

The ID is little-endian. The sum is the low byte of the sum of the 16 bytes
before it. Between the start and the end, the escape byte A5 comes before each
AA, 55 and A5. Channel 00 carries frames, and channel FF carries settings.

## Built-in layouts

*canfdcom-config layout -m* _MODE_ shows the bytes of these modes: gvret, zqwl,
can-serial (python-can's *serial* interface), yacht-raw (Yacht Devices
gateways), i7530 (ICP DAS I-7530) and maerklin (Märklin's CAN over Ethernet).

# LIVE VIEW

*--to live* shows one row for each ID, and redraws the rows in place. It works
in the bridge and in decode, and needs a terminal.

A row has the number of frames, their mean period, the age of the last one and
its data. Frames that the computer transmits have rows of their own, marked TX.
There are at most 16384 rows. A byte that has changed is highlighted for one
second. A row fades when its ID has been silent for three periods (at least 1 s
and at most 5 s). Long data takes several lines if all rows then still fit.
Otherwise it ends in two dots.

The top line has the frames in the last second, the bus load, the load of the
serial line and the number of faults. The bus load needs a known bit rate. It
does not count stuff bits, so the true load is up to a fifth higher.

The arrow keys, Page Up, Page Down, Home and End scroll. Space pauses the
picture, while frames go on passing. After */*, type a list of IDs as for
*--allow* to show only those. In the bridge, type a frame and Enter to transmit
it, also beside *--send*. A typing mistake is shown, and is not counted as a
fault. Esc clears the line.

Ctrl-C closes the view. All messages are then printed. If the tool ends by
itself, it also leaves the final table on the terminal.

# WHERE THE MANUALS ARE SILENT

The manuals leave these points open, so we chose. A real converter may behave
differently.

*All modes*
	Without a factory value, the serial line is 115200 8N1, and frames are
	standard. Without a stated limit, a serial frame is at most 65536 bytes.

*transparent*
	A remote frame from CAN has no data bytes.

*transparent-id*
	A serial frame that is only the ID makes an empty CAN frame. A serial frame
	is invalid if it ends inside the ID, or if the ID is too large for its type.

	The tools refuse a CAN frame if it is remote, if its ID does not fit, or if
	its data is shorter than the offset. The emulator drops the first two kinds,
	and fills a short frame with zeros.

*fixed13, fixed69*
	fixed69 also carries classic frames. The padding may have any value. A
	record is invalid if its ID is too large for its type. On ecan-401 and e810,
	bits 5 and 4 of the info byte must be 0.

*modbus*
	The counter wraps from 31 to 0. The segments of each ID are joined
	separately. A frame with an ID above FF is not Modbus traffic.

	CAN FD frames are never padded, because no field holds the length. The
	remaining bytes go into a further segment, which differs from the manual.
	Padding in a received FD frame is removed only if the function code proves
	that it is padding.

*Modbus in a capture*
	A line whose CRC is right is one message. Otherwise the decoder searches for
	messages of up to 256 bytes. If two lengths have a right CRC, it prefers the
	one that is followed by another message, or by the end.

*modbus-hub*
	Without *--device modbus-hub*, the sequence wraps from 7 to 0. Bit 3 of the
	header is ignored.

*modbus-slave*
	We chose how short and long data is treated; see *canfdcom-emulate*(1). The
	decoder shows the ID of a read as extended if the profile sets *extended*, or
	if it is above 7FF.

*at-frame*
	No document says whether a remote frame has filler bytes. The tools read both
	forms, and refuse to transmit a remote frame.

*The dual filter of a can232*
	A standard ID is compared with the lowest 11 bits of each 16-bit half.

*Waiting times of canfdcom-config*
	It gives a modbus-hub 200 ms to change its serial line. It sends nothing for
	500 ms before +++. On an Ebyte device, it waits 200 ms between +++ and AT.
	After +OK, it waits 100 ms for a value. *replay* waits 30 ms for bytes beyond
	the recorded answer, or 300 ms if that answer is not compared.

*The emulator*
	Only the CANFDCOM's manual says after how long a partial record is forgotten.
	The length of the forward interval's queue is our choice too.

	An emulated modbus-hub does not answer a packet whose data the manual does
	not allow. It reports a monitored frame in 13 bytes: 4 of ID, the info byte
	and 8 of data.

	An emulated device with AT commands starts at 500k, with 00 as head and tail,
	unless you give other values. An emulated ecan-401 or e810 needs 50 ms of
	silence before +++.

# ERRORS IN THE MANUALS

The middle column shows what a manual prints. The tools follow the right-hand
column.

```
canfdcom, table 4.6          second info byte 05    04
canfdcom, after table 4.9    info byte 38           3F
canfdcom, table 4.31         info byte 16           86
can232, section 4.4.4        write CRC 548C         55 33 on the wire
can232, section 4.4.4        read CRC 3514          14 35 on the wire
usb-can-a, 20-byte frame     ID high byte first     low byte first
```

# INPUT AND MESSAGES

No tool writes to a file that it also reads. That is exit status 2. If an option
that takes one value is given twice, the last value counts, with a warning.

Every text file may be UTF-8, UTF-16 or GBK, with or without a byte-order mark.
Lines may end in LF, CR LF or CR. Logs and captures may be compressed with gzip.

Data goes to stdout, and everything else goes to stderr. The tools flush their
output whenever no more input is waiting. Colours and progress bars appear only
on a terminal, and not if *NO_COLOR* is set.

A message names the file, the line or byte, and the cause. encode and decode
print the first 20 messages. They end with the total of each kind:

```
unreadable-line   a line is not a frame, or may hold data but is not hex
error-frame       a CAN error frame or bus error, which carries no data
not-carried       the mode, adapter or interface cannot carry the frame
invalid-record    bytes that are not a record of the mode
bad-checksum      a wrong sum or CRC
incomplete        a record or message ends too early
broken-sequence   a Modbus segment is lost, repeated or misplaced
too-long          something is over its limit
line-error        a parity, framing or overrun error
lost-bytes        the capture lacks bytes that were on the wire
other-port        a second port appears late in a log
```

# EXIT STATUS

*0*
	Everything was done, or the reader of stdout closed it.

*1*
	The tool ran to the end, but something was skipped, was lost or differs.

*2*
	The command line or the settings are wrong. Nothing was done.

*3*
	A file, a port or a device failed. This includes any failed write.

# SEE ALSO

*canfdcom-encode*(1), *canfdcom-decode*(1), *canfdcom-bridge*(1),
*canfdcom-emulate*(1), *canfdcom-config*(1), *canfdcom-flash*(1),
*canfdcom-bittiming*(1), *canfdcom-profile*(5), *canfdcom-commands*(5),
*canfdcom-layout*(5), *canfdcom-dbc*(5)
