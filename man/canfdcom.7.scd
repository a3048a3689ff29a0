canfdcom(7)

# NAME

canfdcom - serial-CAN converters, their modes, and what the tools have in common

# DESCRIPTION

A serial-CAN converter puts a CAN bus behind a serial port. Its mode decides
which bytes stand for a frame. Bytes flow *to-can*, from the host to the
converter, and *from-can*. Both flows have one layout, in every mode but
transparent and damiao.

This page follows the vendors' manuals; nothing in it has been tried on
hardware. *(Ours)* marks what the manuals leave open and we decided.

# DEVICES

*canfdcom-config devices* lists each one's modes and rates.

*canfdcom*
	ZLG CANFDCOM-100IE. The only one with CAN FD. It has fixed13 and fixed69 as
	one mode, chosen by its FD setting. Serial frames are at most 5000 bytes.

*can232*
	iTEK CAN232/485. Serial frames are at most 255 bytes. Its standard edition
	lacks fixed13 and modbus-slave.

*can-module*
	The CAN module of a serial device server, behind a TCP port.

*modbus-hub*
	CAN-485 Modbus-RTU HUB. Implies its mode. A message is at most four frames.

*usb-can-a*
	Waveshare USB-CAN-A and Seeed USB-CAN Analyzer. Implies usbcan.

The limit on a serial frame holds in transparent-id and the Modbus modes. Where
a device states none, or none is named, it is 65536 bytes (ours).

The first three read the same modes in slightly different ways. Without
*--device*, the dialect is that of canfdcom.

```
                         canfdcom     can232          can-module
info bit 5               FD           self-receive    must be 0
info bit 4               BRS          ignored         must be 0
a short ID field holds   low bytes    high bytes      high bytes
```

# SETTINGS

Flags override a profile, which overrides the device's defaults. A value that
the device or the mode cannot honour is refused, and the allowed ones are named.
IDs are hex, with or without 0x. Rates read as 500000, 500k or 0.5M.

*-d*, *--device* _NAME_
	Applies that device's dialect, limits and factory values.

*-p*, *--profile* _FILE_
	Settings in TOML; see *canfdcom-profile*(5).

*-m*, *--mode* _MODE_
	See MODES.

*--id* _ID_
	The ID of transparent frames whose bytes hold none. Default 0.

*--extended*, *--fd*, *--brs*
	The type of the frames whose bytes do not say it. Default standard, classic.

*--with-info*, *--with-id*
	What leads the data from CAN in transparent.

*--id-offset* _N_, *--id-length* _N_
	Where the ID is in transparent-id: after 0 to 7 bytes, and 1 or 2 bytes
	long, or up to 4 if extended. Default at the start and at full length.

*--gap* _MS_
	The silence that ends a serial frame. It may have decimals.

*--allow* _LIST_
	Pass only these IDs, such as 008,022-066,00000055-00000066. Eight digits
	mean extended. candump's _ID_:_MASK_ and _ID_~_MASK_ work too. The flag acts
	on both flows; a profile's list, like a converter's, only on from-can.

# PORTS

_PATH_
	A serial device or a pseudo-terminal. It is locked against a second user.
	Names under /dev/serial/by-id stay the same when the device is plugged in
	again.

*tcp://*_HOST_*:*_PORT_
	Connect, as to a serial device server.

*listen://*[_HOST_*:*]_PORT_
	Wait for one client at a time, on the loopback address unless a host is
	named. There is no authentication: whoever connects can use the bus.

*pty:*_PATH_
	Make a pseudo-terminal, and link it at _PATH_ until the tool ends.

*-b*, *--baud* _RATE_, *--parity* none|even|odd, *--data-bits* 7|8, *--stop-bits* 1|2
	The serial line. Default the device's factory value, or else 115200 8N1
	(ours). On a pseudo-terminal only the baud is set, and it slows nothing.

# MODES

Several modes have an info byte:

```
bit   7          6        5     4      3 to 0
      extended   remote   FD    BRS    DLC
```

In CAN FD, the DLCs 9 to 15 stand for 12, 16, 20, 24, 32, 48 and 64 bytes. The
byte is invalid with remote and FD, with BRS but no FD, and with a classic DLC
above 8.

## transparent

```
to-can     | data ...
from-can   | info, if with-info | ID, if with-id | data |
```

Towards CAN all bytes are data, and go out under the configured ID and type.
Each frame takes the longest valid length that the remaining bytes fill, so 62
bytes of FD become 48, 12 and 2. A frame of another ID or type cannot be sent,
and an info byte or ID that is sent goes onto the bus as data.

From CAN, each frame is one serial frame. The ID is big-endian, in 2 bytes or 4
if extended. A remote frame has no data (ours). With the info byte the stream
needs no pauses and carries any type of frame.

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

The data is cut into frames as in transparent, all under that ID. From CAN, each
frame becomes one serial frame with the ID put back.

(Ours) The ID alone makes an empty frame. A serial frame is rejected if it ends
inside the ID, or the ID is too large for its type. A CAN frame is refused if it
is remote, if its ID does not fit, or if its data is shorter than the offset.

## fixed13 and fixed69

```
| info | ID, big-endian, 4 bytes | data, padded with zeros to 8 or 64 bytes |
```

can232 ignores the top three bits of the ID. (Ours) fixed69 carries classic
frames too, any padding is accepted, and an ID too large for its type makes the
record invalid.

## modbus

```
serial   | address | function | data ... | CRC |
CAN      ID = address     | header | function | data ...

header   bit 7: segmented    bits 6, 5: 0 first, 1 middle, 2 last
         bits 4 to 0: counter
```

A message that fits one frame has the header 00. The CRC is checked, left out on
the bus and computed again. The counter starts at 1, as in the manuals'
examples; 0, as in their tables, is accepted. A message with a lost, repeated or
misplaced segment is dropped whole.

(Ours) The counter wraps from 31 to 0. Each ID is reassembled on its own, and an
ID above FF is no Modbus traffic. FD frames are never padded, as no field holds
the length; a further segment follows instead, which departs from the manual.
Received FD padding is trimmed only where the function code proves it.

(Ours) In a capture, a line whose CRC holds is one message. Otherwise the
lengths that the function code allows are tried, and last any run of up to 256
bytes. A message followed by 00 passes the CRC too, so the length after which
another message or the end follows is preferred.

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

An extended ID is the address shifted left by 18. The hub's configuration
packets may stand between messages. (Ours) Without *--device modbus-hub* the
sequence wraps from 7 to 0. Bit 3 is ignored.

## modbus-slave

The converter is a Modbus server whose registers are CAN frames, so there is
nothing to encode or decode. See *canfdcom-emulate*(1).

## usbcan

```
| AA | type | ID, little-endian, 2 bytes or 4 if extended | data | 55 |

type   C0, plus 20 if extended, plus 10 if remote, plus the length
```

Nothing is escaped, so only the length tells where a frame ends. A remote frame
has as many filler bytes as its length. python-can leaves them out; that form is
read where 55 follows the ID, and then AA or nothing.

## usbcan20

```
| AA 55 01 | type | kind | ID, 4 bytes | length | 8 of data | 00 | sum |

type   1 standard, 2 extended          kind   1 data, 2 remote
```

The ID is little-endian. The sum is the low byte of all after AA 55. In both
usbcan modes, settings, ID list and status packets may stand between frames.

## slcan

```
| letter | ID, 3 digits or 8 if extended | DLC digit | data in hex | CR |

letter   t data    r remote    d FD    b FD with BRS    upper case: extended
```

Four digits of time stamp may follow the data. Commands and their answers may
stand between frames; *canfdcom-bridge*(1) lists them.

## head-tail

```
| head | length | type | ID, big-endian, 2 bytes or 4 | data | tail |

length   the number of bytes in type, ID and data
type     00 standard; extended is 08, or 80 on ecan-401
```

The owner of the converter chooses the head byte and the tail byte. They have no
default. *canfdcom-decode* finds them in a capture, unless both are 00. The
tools read both values of the extended type. The mode has no escapes and no
checksum, and it cannot carry a remote frame.

## at-frame

```
| 41 54 | word, big-endian, 4 bytes | length | data | 0D 0A |

word   standard: ID << 21    extended: ID << 3, plus 4    remote: plus 2
```

The mode has no escapes and no checksum. Text commands and their answers may
stand between frames. No source shows whether a remote frame has filler bytes.
The tools therefore read both forms, and refuse to send a remote frame.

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
55 04 AA 55 (ask for a heartbeat) may stand between frames.

*canfdcom-decode* reads both layouts in either flow. It shows a frame once, and
prints a note if its count is not 1.

## robotell

```
| AA AA | ID, 4 | 8 of data | length | channel | extended | remote |
| sum | 55 55 |
```

The ID is little-endian. The sum is the low byte of the sum of the 16 bytes
before it. Between the start and the end, A5 stands before each AA, 55 and A5.
Channel 00 carries frames, and channel FF carries settings.

# ERRORS IN THE MANUALS

The tools follow the right-hand column.

```
canfdcom, table 4.6          second info byte 05    04
canfdcom, after table 4.9    info byte 38           3F
canfdcom, table 4.31         info byte 16           86
can232, section 4.4.4        write CRC 548C         55 33 on the wire
can232, section 4.4.4        read CRC 3514          14 35 on the wire
usb-can-a, 20-byte frame     ID high byte first     low byte first
```

# INPUT AND MESSAGES

Text may be UTF-8, UTF-16 or GBK, with or without a byte-order mark, and with
LF, CR LF or CR. Data goes to stdout and all else to stderr. Output is flushed
whenever the input has no more at hand. Colours and progress bars appear only on
a terminal, and not if *NO_COLOR* is set.

A message names the file, the line or byte, and the cause. encode and decode
print the first 20, and then end with the totals of these kinds:

```
unreadable-line   a line is no frame, or may hold data but is not hex
error-frame       a CAN error frame, which is no data
not-carried       the mode cannot carry the frame
invalid-record    bytes that are no record of the mode
bad-checksum      a wrong sum or CRC
incomplete        a record or message stops short
broken-sequence   a Modbus segment is lost, repeated or misplaced
too-long          something is over its limit
line-error        a parity or framing error
lost-bytes        the capture lacks bytes that were on the wire
other-port        a second port appears late in a log
```

# EXIT STATUS

*0*
	All was done, or the reader of stdout closed it.

*1*
	It ran to the end, but something was skipped, lost or differs.

*2*
	Bad usage or settings. Nothing was done.

*3*
	A file, a port or a device failed. That includes any failed write.

# SEE ALSO

*canfdcom-encode*(1), *canfdcom-decode*(1), *canfdcom-bridge*(1),
*canfdcom-emulate*(1), *canfdcom-config*(1), *canfdcom-flash*(1),
*canfdcom-bittiming*(1), *canfdcom-profile*(5)
