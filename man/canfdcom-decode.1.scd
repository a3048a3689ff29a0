canfdcom-decode(1)

# NAME

canfdcom-decode - turn a serial capture of a CAN converter into CAN frames

# SYNOPSIS

*canfdcom-decode* [_options_] [_FILE_...]

*canfdcom-decode* [_options_] _BYTE_...

# DESCRIPTION

A capture is a record of the bytes that passed between a converter and its host.
decode reads a capture, as any program saved it, and prints the CAN frames in it.
It usually needs no options: it detects the kind of capture, and the converter's
mode. The modes are described in *canfdcom*(7).

Each _FILE_ is decoded separately. With *-* or no _FILE_, decode reads stdin,
which may be a live pipe. If the arguments are bytes in hex, and none of them
names a file, decode reads those bytes.

decode also reads the CAN logs that *canfdcom-encode*(1) lists. Such a log holds
frames already, so decode only shows them in another format.

decode reports all bytes that give no frame. The message has their line, and their
offset among the bytes of their direction. It also reports each line that may hold
data but cannot be read.

# EXAMPLES

Decode the log of a Windows terminal program. The file is in *examples/samples*:

```
$ canfdcom-decode --to table terminal.log | head -n 3
TIME             DIR  ID        FLAGS           LEN  DATA                     TEXT
09:26:53.011000  TX   601       STD             8    40 18 10 01 00 00 00 00  @.......
09:26:53.015000  RX   581       STD             8    43 18 10 01 2A 00 00 00  C...*...
```

Show what each byte means:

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

Give the mode when it cannot be detected:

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

# OPTIONS

*--from* auto|bin|hex|words|csv|strace|sigrok|dec|pcap
	The kind of capture. Give it only if detection fails. *hex* covers terminal
	logs and dumps. *words* is a dump of little-endian words. *dec* is a log of
	decimal bytes. *csv* covers a logic analyser's bytes and a table of frames.
	*pcap* covers pcapng too.

*--flow* from-can|to-can
	The direction of bytes that the capture does not mark. The default is
	from-can: from the converter to the host.

*--only* received|sent
	Decode one direction only.

*--port* _NAME_
	The port, address or file descriptor to read. If a capture holds several,
	decode lists them and stops. In a packet capture, _NAME_ is a USB device such
	as *1.5* or *0403:6001*, or one side of a connection such as
	*192.0.2.7:8881*, *192.0.2.7* or *8881*.

*--channel* _NAME_
	The bus to take from a CAN log that holds several. _NAME_ is its name or
	number in the log; *1* also chooses *can1*. Without this option all buses are
	taken, with a warning.

*--line* _PATTERN_
	Read each line as a frame, by this pattern; see LINES in
	*canfdcom-layout*(5). If it is repeated, the first pattern that fits is taken.

*--time-unit* s|ms|us
	The unit of a log's times, if the log does not say it, or says it wrongly. A
	warning names this option if the frames come faster than any bus can carry
	them.

*--since* _WHEN_, *--until* _WHEN_
	Take only the frames between these times, both included. _WHEN_ is a time of
	day (14:01:00.5), a date and time (2026-03-14 14:01:00), seconds as log lines
	show them, or a time after the first frame (+90s, +2min). A time of day is on
	the day of the first frame. If it is more than 16 hours before that frame, it
	is on the next day.

*--around* _PATTERN_
	Take only the frames near one that matches, such as 085 or 581#80; see
	*--expect* in *canfdcom-bridge*(1). It may be repeated.

*--window* _TIME_
	How near, before and after. The default is 5s. A number without a unit is
	seconds.

*--compare* _GOOD_
	Show what differs between the log _GOOD_ and the input; see FINDING A FAULT.

*--to* log|compact|table|json|pcapng|asc|csv|blf|live|signals|summary
	The output format; see OUTPUT. The default is log.

*-o*, *--output* _FILE_
	Write to _FILE_ instead of stdout. Use this in Windows PowerShell, where *>*
	damages binary output. _FILE_ is left as it was if nothing can be read.

*--iface* _NAME_
	The interface name in log lines and in pcapng. The default is can0.

*--keep-bus*
	Write each frame under the name of its own bus, and not under *--iface*.
	Channel 1 of a log becomes can0 in log lines, and can0 becomes channel 1 in
	ASC. CSV gets a last column, *bus*. Up to 64 buses are kept apart. The
	table, the live view and *--stats* always keep buses apart: they get a column
	BUS when a second one appears.

*--mark-direction*
	End log and compact lines with R (received) or T (sent). Some programs that
	read candump logs reject this.

*--explain*
	Show the bytes of each record, with a label for each field. If a record is
	invalid, the wrong byte is marked. Settings and status packets are shown too.
	This works with the formats log, compact and table.

*--stats*
	At the end, print statistics on stderr: the count of each ID, its mean,
	shortest and longest period, its first and last time, and the total of each
	kind of fault. Ctrl-C ends a live input and prints them too.

*-d*, *--device*, *-p*, *--profile*, *-m*, *--mode*, *--layout*, *--id*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*, *--allow*
	The converter's settings; see *canfdcom*(7).

*--dbc* _FILE_, *--signal* _NAME_
	Show the values of signals. See *canfdcom-dbc*(5).

*-h*, *--help*, *--version*
	Show the help or the version.

# OUTPUT

*log*
	The format of *candump -L*. *canplayer*, *log2asc* and python-can read it.

*compact*
	The frame alone, as *cansend* takes it.

*table*
	Columns for people to read, in colour on a terminal. If the terminal is too
	narrow, the date is left out, so that a classic frame fits in 80 columns.

*signals*
	The values of a DBC file's signals; see *canfdcom-dbc*(5).

*json*
	One object on each line. *time* is seconds or null. *direction* is
	"received", "sent" or null. *id* and *data* are hex strings, and *length* is
	a number. *extended*, *remote*, *fd*, *brs* and *esi* are booleans. *bus* is
	the log's name for the bus, or null.

*pcapng*
	SocketCAN packets with times and directions, for Wireshark.

*asc*
	Vector ASC. All frames are on channel 1.

*csv*
	A table for a spreadsheet, with the same fields as *json*. No cell starts a
	formula.

*blf*
	Vector BLF. Write it with *-o*: only then can the totals in its header be
	filled in.

*summary*
	One row for each ID, and then what happened; see FINDING A FAULT.

*live*
	See LIVE VIEW in *canfdcom*(7). If the input is a file, decode prints the
	table once, at the end.

log, pcapng, asc, csv and blf have no negative times. If the first time is negative,
it is written as zero, and the gaps are kept. If a later time is too early for the
format, a warning says so.

# FINDING A FAULT

*--to summary* shows the count, the period, and the first and last time of each
ID. In CHANGES, an x marks each byte that changes. PRESENT is the whole log from
left to right, with # where the ID was there. These events follow, in order of
time:

- An ID went *silent*, came back, or appeared late. This is said only of an ID
  with a steady period that stayed away for more than three times its longest
  usual interval, plus 50 ms. A short burst of frames has no steady period.
- There was a gap in all traffic.
- There were error frames, or damage.
- The times jump back by more than 2 s, or the next file starts.

*--compare* prints one line for each ID that differs, and the exit status is then
1. An ID differs if only one log has it, if its period changed by more than an
eighth, if it went silent, or if it has a new length. It also differs if a byte is
steady in _GOOD_, and has another value in the input. Bytes count from 0. A byte
that varies in _GOOD_, such as a counter, is no difference. Directions are
ignored. *--since*, *--until* and *--around* apply only to the input.

# CAPTURES

Raw bytes
	This includes SLCAN text. PuTTY's banner before the bytes is skipped.

Hex
	AA C8, aac8, 0xAA, AA-C8, AA:C8, AA.C8, {AA}, [AA], AAh, \\xaa, and Python's
	b'...'. Between separators a byte may have one digit. The bytes may stand in
	quotes or backticks, or before a note.

Decimal
	Lists such as [170, 200, 35], or bare numbers. The first 64 KiB of the log
	decide between decimal and hex. A letter or a leading zero proves hex, and a
	number of three digits proves decimal. If nothing decides, lists in brackets
	are refused until you give *--from dec* or *--from hex*. Bare numbers are then
	read as hex, with a warning. There is no warning for ten or more numbers that
	all have two digits.

Terminal logs
	Bytes with a time, a direction, a port, a counter or a length. These may be in
	any order, on the same line or in a header above it. So the logs of most
	programs work, including the table of Serial Port Monitor.

	A direction is a word such as RX, sent, IN or Reply, in English or Chinese. It
	may also be an arrow; an arrow to the left means received. Bytes after a third
	label, such as INIT:, are decoded without a direction.

	A read is the group of bytes that the program received at one time. If a read
	is shorter than the log says, decode reports it. It also reports the loss
	where Node.js prints "... 15 more bytes".

JSON
	The field with the most bytes is the data. Fields for the time, the direction
	and the port are used. Other fields are ignored. An array may have any length.

Dumps
	Rows with an offset and a text column, as from *xxd*, *od*, *hexdump* and
	*socat -x*. The offset may be hex, octal or decimal. A \* repeats the row
	above it. Missing rows are reported. Plain *hexdump* swaps the bytes of each
	16-bit word, and decode swaps them back.

Logic analysers
	CSV with a header, as from Saleae Logic, and the UART annotations of
	*sigrok-cli*. A byte with a parity or framing error is reported and left
	out. A row of CSV may hold several bytes in one cell. A row that has its bytes
	in several cells is reported and left out.

strace
	The strings of read and write calls. A string that strace cut short is
	reported. To avoid that, trace with *-s 4096 -xx*. If the program opens a
	device in /dev, decode reads that device. For a port with another path, give
	its file descriptor with *--port*.

Packet captures
	pcap and pcapng, as Wireshark, USBPcap and *tcpdump* write them. See PACKET
	CAPTURES.

A last line that was cut short is reported, as in *canfdcom-encode*(1). Bare
decimal bytes and transparent data cannot show a cut, so they get only a warning.

A terminal program in text mode replaces the bytes that it cannot show. decode
recognises such a log, but cannot repair it. Capture again in hex.

## Times and directions

Each direction is decoded separately. Received bytes come from CAN, and sent
bytes go to CAN.

A frame has the time of the read that completed it. If the capture has no times
and an SLCAN adapter put its own time stamps after the frames, those are used.
They wrap after one minute, so a longer pause between two frames cannot be seen.
A frame without any time gets the time zero.

A date is in local time, unless it has a time zone. If no line shows whether the
day or the month comes first, a warning says which was taken. A time of day
without a date counts from the first midnight, and runs on past the next
midnight. Seconds after a + count from the line before.

In *09:26:53,25* the last two digits may be hundredths of a second or a byte.
They are hundredths if a bracket, a direction or another mark follows them.

## Boundaries between serial frames

In two cases only a pause shows where a serial frame ends: in transparent-id, and
in transparent without the info byte. decode then takes each line or read as one
serial frame. *--gap* joins reads that are closer in time than the gap. A logic
analyser's single bytes always need *--gap*. If part of a serial frame is lost,
all of that frame is left out.

Raw bytes and dumps show no pauses, so they are refused in these modes. There is
one exception. In transparent towards CAN, decode cuts the bytes into frames as a
converter does when they arrive without a pause.

The Modbus modes use pauses as hints. The other modes ignore them.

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

If you give no mode, and no device that implies one, decode detects the mode and
prints it on stderr. It can detect fixed13, fixed69, usbcan, usbcan20, slcan,
head-tail, at-frame, damiao, robotell, gvret, zqwl, can-serial, yacht-raw, i7530,
and transparent with info and ID. With *--device*, it tries only the modes of
that device.

Twenty frames are enough. One frame is enough if it leaves no doubt. The capture
may start in the middle of a frame. The exception is a capture that repeats one
transparent frame, which can then be read in several ways.

Modbus RTU fits several modes, and any bytes could be transparent data. In these
cases nothing is decoded, and the message names the options to try. The same
happens if 64 KiB show no mode.

If the bytes give errors in the mode that you gave, and another mode fits them,
decode names that mode.

In head-tail, decode finds a missing *--head* or *--tail* from the bytes. It
does not choose head-tail if the data nearly always ends in a checksum.

# AN UNKNOWN CONVERTER

*--learn*
	Print a layout for a capture of binary records; see *canfdcom-layout*(5). A
	few hundred records of several types and lengths are best. It reads at most
	512 KiB of each direction, and does not find escapes.

	The exit status is 0 only if the layout explains the capture, and no other
	reading fits. Otherwise it is 1, and comments say which frame would settle
	each question. The layout is *receive-only*, unless the capture shows for
	certain how the host writes.

*--known* _LOG_
	Frames that are somewhere in the capture, as a CAN log or as one _FRAME_. It
	may be repeated. Six frames are usually enough, and at most 64 are used.

# DAMAGE

Bytes can be lost or added on a serial line. decode reports the place, and goes
on at the next valid record.

A frame or a Modbus message is printed only if its checksum is right. Most modes
have none, so a changed data byte cannot be seen at all.

A fixed13 or fixed69 record that lost or gained bytes can still look like a frame.
If a fixed13 record may be wrong, it is left out, and the message shows its bytes.
This can also happen to a good record that is followed by up to three stray bytes.
If decode notices the damage only after it has printed a frame, it says that this
frame may be wrong.

# LIMITS

Memory does not grow with the input, and a line of hex may have any length. The
limits are:

- One \* in a dump stands for at most 64 MiB.
- A line of a logic analyser or of Serial Port Monitor is at most 16 KiB. A line
  of strace is at most 1 MiB, and a line of a CAN log at most 4096 characters.
- *--stats* tracks 65536 IDs. It counts the frames of further IDs together.
- The summary and *--compare* track 4096 IDs. The summary lists the 8 longest
  silences of each ID, 100 groups of faults, and the first 3 times that a signal
  left its range. It counts the others.
- *--around* keeps 50000 frames before a match, and warns if that is too few.
- To keep their order, frames of one direction wait for an unfinished record of
  the other. At most 4096 frames wait.
- In a packet capture, 2048 connections are followed at once.
- 2048 devices and connections with data are examined. *--port* removes this
  limit. Each is judged by its first 4 KiB in each direction.
- TCP segments that are out of order are held up to 1 MiB in all. After that, the
  missing bytes are reported as a gap.

# EXIT STATUS

See *canfdcom*(7). If a capture cannot be decoded as you asked, the status is 2.
It is 1 if other files could be decoded. A text in which decode finds no serial
bytes gives 2, or 1 if you gave the mode. An empty capture gives 0.

# SEE ALSO

*canfdcom*(7), *canfdcom-layout*(5), *canfdcom-dbc*(5), *canfdcom-encode*(1),
*canfdcom-bridge*(1), *candump*(1)
