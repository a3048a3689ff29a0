canfdcom-decode(1)

# NAME

canfdcom-decode - turn a serial capture of a CAN converter into CAN frames

# SYNOPSIS

*canfdcom-decode* [_options_] [_FILE_...]

*canfdcom-decode* [_options_] _BYTE_...

# DESCRIPTION

Reads the serial traffic of a converter, as any program saved it, and writes the
CAN frames in it. It tells the kind of capture from the content and, unless told,
the converter's mode from the bytes. Each _FILE_ is decoded on its own; *-* or
none is stdin, which may be a live pipe. If the arguments are bytes in hex and
none of them names a file, those bytes are decoded.

It also reads the CAN logs that *canfdcom-encode*(1) lists. Such a log holds
frames already, so decode only shows them in another format.

Every range of bytes that gives no frame is reported with its line and its
offset in that direction's stream. So is every line that may hold data but
cannot be read.

# CAPTURES

Raw bytes
	Also SLCAN text, and PuTTY's banner before them.

Hex
	AA C8, aac8, 0xAA, AA-C8, AA:C8, {AA}, [AA], AAh, \\xaa, and Python's
	b'...', and AA.C8 between dots. Between separators a byte may have one digit.
	The bytes may stand in quotes or backticks, or before a note.

Decimal
	Lists such as [170, 200, 35], or bare numbers. The first 64 KiB of the log
	decide between decimal and hex. A letter or a leading zero proves hex, and a
	number of three digits proves decimal. If nothing decides, lists in brackets
	are refused until you give *--from dec* or *--from hex*. Bare numbers are then
	read as hex, with a warning.

JSON
	The field with the most bytes is the data. Fields for the time, the direction
	and the port are used, and other fields are ignored.

Terminal logs
	Hex with a time, a direction, a port, a counter or a length, in any order,
	on the line or in a header above it. Directions are words such as RX, sent,
	IN, Reply and their Chinese equivalents, or arrows: left is received. A read
	that is shorter than its stated length is reported. No layout is known by
	name, so other programs' logs are likely to work. Beside two directions, the
	bytes after a third label, such as INIT:, are decoded without a direction.
	The table of Serial Port Monitor is read too. Where Node.js prints "... 15
	more bytes", the loss is reported.

Dumps
	Rows with an offset in any radix and a text column, as from *xxd*, *od*,
	*hexdump* and *socat -x*. A \* repeats its row, missing rows are reported,
	and the 16-bit words of plain *hexdump* are swapped back.

Logic analysers
	CSV with a heading, as from Saleae Logic, and the UART annotations of
	*sigrok-cli*. A byte with a parity or framing error is reported and left
	out.

strace
	The strings of read and write calls. A string that strace cut short is
	reported; trace with *-s 4096 -xx*.

Packet captures
	pcap and pcapng, as Wireshark, USBPcap and *tcpdump* write them. See PACKET
	CAPTURES.

Some files are recognised but cannot be read: BLF, MDF, BUSMASTER logs,
spreadsheets and compressed files. The message says how to convert them.

A terminal in text mode replaces the bytes that it cannot show. Such a log is
recognised but cannot be repaired: capture again in hex.

## Times and directions

Each direction is a stream of its own. Received bytes are read as from-can and
sent ones as to-can. A frame has the time of the read that completed it, or zero
if there is none. If the capture has no times and an SLCAN adapter put its own
time stamps after the frames, those are used. They wrap after one minute, so a
longer pause between two frames cannot be seen.

A date is in local time unless it has a zone. If no line shows whether day or
month comes first, a warning says which was taken. A time of day alone counts
from the first midnight, and runs on across the next. Seconds after a + count
from the line before. Two digits after the seconds and a comma are hundredths
where a bracket, a direction or another mark follows, and otherwise a byte.

## Boundaries

In transparent-id, and in transparent without the info byte, only a pause ends a
serial frame. There a line or a read is one serial frame, and *--gap* joins
those that are closer in time; an analyser's single bytes need it. Raw bytes and
dumps show no boundaries and are refused, except that transparent towards CAN is
cut as a converter cuts an unbroken stream. If part of a serial frame is lost,
all of it is left out.

The Modbus modes take boundaries as hints, and the other modes ignore them.

# PACKET CAPTURES

In messages about a packet capture, the number after the file's name is the
packet's number, as Wireshark shows it.

USB
	The bulk transfers in a capture of USBPcap (Windows) or usbmon (Linux).
	Control and interrupt transfers are left out. An FTDI chip puts two status
	bytes before the data of each packet, and these are removed. The chip is
	recognised by its vendor ID, 0403, or by the status bytes themselves. An
	overrun, parity or framing error that it marks is reported.

TCP and UDP
	Over IPv4 or IPv6, on Ethernet (with or without VLAN tags), loopback, raw IP
	or Linux's interface *any*. TCP segments are put in order, and a
	retransmission is taken once. A gap is reported. So is a packet that was cut
	short, and a UDP datagram that was fragmented.

SocketCAN
	These packets are frames already, and are shown as they are.

A capture may hold several USB devices or connections. If only one of them
decodes, that one is taken. If several decode, or none, they are listed, and you
choose one with *--port*. A client that disconnects and then connects to the same
server again counts as one connection.

On a network, the first of these rules that applies tells which side is the
converter. A message says which side was taken.

. If *--flow* is given, it is the flow of the first data in the connection.
. If the capture holds the TCP handshake, the converter is the server.
. If only one side has a port below 32768, that side is the converter.
. The side that sends first is the converter.

# DETECTION

Without a mode, or a device that implies one, it chooses among fixed13, fixed69,
usbcan, usbcan20, slcan, and transparent with info and ID, and says which on
stderr. Twenty frames are enough, and so is one that leaves no doubt. The capture
may start in mid-frame, unless it repeats one transparent frame that then reads
in several ways. A device narrows the choice to its modes.

Modbus RTU fits two modes, and bare transparent data fits anything. Then, or if
64 KiB show no mode, nothing is decoded and the flags to try are named. If a
given mode meets damage and another mode fits, that is said too. If no mode fits
but the bytes are plain text, or regular records of one length, the message says
so.

# DAMAGE

After lost or gained bytes it finds the next record. A Modbus message is printed
only if its CRC holds, and a usbcan20 frame only if its checksum does.

The other modes have no checksum, so a changed data byte cannot be seen at all.

A fixed record that lost or gained bytes can look like a frame. So a record is
held until the next header, or a pause, shows that it is whole. A suspect fixed13
record is left out, and the message shows its bytes. Up to three stray bytes
after a sound record can make it suspect too. If a slip is noticed only after a
frame was printed, the message calls that frame suspect.

# OPTIONS

*--from* auto|bin|hex|words|csv|strace|sigrok|dec|pcap
	The kind of capture, where the content misleads. *hex* covers logs and
	dumps; *words* is a dump of little-endian words. *dec* is a log of decimal bytes.
	*csv* covers an analyser's
	bytes and a table of frames. *pcap* covers pcapng.

*--flow* from-can|to-can
	The flow of bytes that the capture does not mark. Default from-can.

*--only* received|sent
	One direction of a two-way capture.

*--port* _NAME_
	The port, address or file descriptor to read. A log that holds several is
	refused without it, and they are listed. In a packet capture, _NAME_ is a USB
	device such as *1.5* or *0403:6001*, or one side of a connection such as
	*192.0.2.7:8881*, *192.0.2.7* or *8881*.

*--channel* _NAME_
	The bus to take from a CAN log that holds several. _NAME_ is its name or
	number in the log. Without this option all buses are taken, with a warning.

*-o*, *--output* _FILE_
	Write to _FILE_ instead of stdout. Use this in Windows PowerShell, where *>*
	damages binary output. _FILE_ must not be an input. It is left as it was if
	no input can be read.

*--to* log|compact|table|json|pcapng|asc|csv|live
	See OUTPUT. Default log.

*--iface* _NAME_
	The interface that log lines name. Default can0.

*--mark-direction*
	End log and compact lines in R or T. Some readers of candump logs reject it.

*--explain*
	Draw each record with its fields labelled, and point at the byte at fault in
	a rejected one. Settings and status packets are shown too. It goes with log,
	compact and table.

*--stats*
	End with each ID's count and its mean, least and greatest period, and the
	total of each kind of fault, on stderr. Ctrl-C ends a live input and prints
	them too.

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--gap*, *--allow*
	How the converter is set; see *canfdcom*(7).

*-h*, *--help*, *--version*
	Show the help or the version.

# OUTPUT

*log*
	As *candump -L* writes it, for *canplayer*, *log2asc*, python-can and
	others.

*compact*
	The frame alone, as *cansend* takes it.

*table*
	Columns for people, in colour on a terminal. If the terminal is too narrow,
	the date is left out, so that a classic frame fits in 80 columns.

*json*
	One object a line. *time* is seconds or null, and *direction* is "received",
	"sent" or null. *id* and *data* are hex strings, and *length* is a number.
	*extended*, *remote*, *fd*, *brs* and *esi* are booleans.

*pcapng*
	SocketCAN packets with times and directions, for Wireshark.

*asc*
	Vector ASC, for CANalyzer and python-can. All frames are on channel 1.

*csv*
	A table for a spreadsheet, with the same fields as *json*. No cell starts a
	formula.

*live*
	One row for each ID, redrawn in place; see *LIVE VIEW* in *canfdcom*(7). It
	needs a terminal. For a file, it prints the table once, at the end.

A long file shows a progress bar, if stderr is a terminal and stdout is not.

# LIMITS

Memory does not grow with the input, and a line of hex may have any length. One
\* stands for at most 64 MiB. A line of CSV is at most 16 KiB, and one of strace
1 MiB. *--stats* tracks 65536 IDs and counts the frames of further ones
together. Frames of one direction wait for an unfinished record of the other, to
keep their order, but no more than 4096 of them.

In a packet capture, 2048 connections are followed at once, and 2048 devices and
connections with data are examined. *--port* removes the second limit. TCP
segments that are out of order are held up to 1 MiB in all; after that, the
missing bytes are reported as a gap. Each device or connection is judged by its
first 4 KiB in each direction.

# EXIT STATUS

See *canfdcom*(7). A capture that cannot be decoded as asked is 2, or 1 if other
files could be.

# EXAMPLES

A Windows terminal's log, from the examples' *samples* folder:

```
$ canfdcom-decode --mark-direction terminal.log
(0000034013.011000) can0 601#4018100100000000 T
(0000034013.015000) can0 581#431810012A000000 R
(0000034013.015000) can0 701#05 R
(0000034013.115000) can0 0CF00400#F07D8A4C1A00F48A R
(0000034013.115000) can0 701#05 R
```

What each byte means:

```
$ canfdcom-decode --explain --to compact AA C2 03 01 11 22 55
arguments:1: byte 0
  AA C2 03 01 11 22 55
  ^^                    start
     ^^                 type: standard, data, 2 bytes
        ^^^^^           ID 103
              ^^^^^     data
                    ^^  end: expected 55, found 55
103#1122
```

A mode that cannot be detected:

```
$ echo 01 01 23 02 | canfdcom-decode -m transparent-id --id-offset 1 --to compact
123#0102
```

Watch what a vendor's program exchanges with its adapter:

```
strace -ttt -s 4096 -xx -y -o '|canfdcom-decode --to table' ./vendor-tool
```

Watch a vendor's program talk to a converter on the network:

```
dumpcap -i eth0 -f 'tcp port 8881' -w - | canfdcom-decode --to table
```

# SEE ALSO

*canfdcom*(7), *canfdcom-encode*(1), *canfdcom-bridge*(1), *candump*(1)
