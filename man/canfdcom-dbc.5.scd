canfdcom-dbc(5)

# NAME

canfdcom-dbc - show and send the signals that a DBC file describes

# DESCRIPTION

A DBC file names the messages on a bus, and says where each signal is in a message.
*canfdcom-decode*(1), *canfdcom-encode*(1) and *canfdcom-bridge*(1) take these options:

*--dbc* _FILE_
	Read this file. You may repeat the option. If two messages have the same ID,
	the later one counts.

*--signal* _NAME_
	Show only this signal, given as _SIGNAL_ or _MESSAGE_._SIGNAL_. You may repeat
	the option. encode does not take it.

# EXAMPLES

The files are in *examples/samples*:

```
$ canfdcom-decode --dbc machine.dbc --signal Current --to signals machine.log
time,message,signal,value,unit,label
1.000000,Battery,Current,-3.20,A,
1.100000,Battery,Current,-12.50,A,
1.200000,Battery,Current,0.00,A,
$ canfdcom-encode -m usbcan --dbc machine.dbc 'Drive(Speed=-12.5,Mode=Run)'
AA C4 01 02 83 FF 01 28 55
```

# VALUES

*--to signals* writes CSV with one row for each value. A text that starts like a formula
gets an apostrophe before it. The table and the live view also show the values. The
summary shows the least and the greatest, and when a value left its range.
JSON gains *message*, *signals* and *labels*; a float that is not finite is null
there. The other formats do not change.

A value has as many decimals as its factor or offset has. A frame that is too short gives
no value for the missing bits, and a remote frame gives none.

# FRAMES BY NAME

You can write a _FRAME_ as *Drive(Speed=-12.5,Mode=Run)*. Put it in quotes for the shell.
encode and the bridge also read such lines from their input, and you can type them in the
live view.
A value is a number or a label. Put a label in quotes if it has a comma or is a number.

A number between two steps of the signal becomes the nearer one, with a warning. A number
outside the signal's range or its bits gives exit status 2, and nothing is sent.

A signal that you leave out takes its start value, *GenSigStartValue*. If it has none, that
is also status 2. A start value outside the range counts only if it has a label, or if it is
J1939's "not available". The file's default start value counts, unless it is 0 and the signal has
an offset. Bits that belong to no signal are 0, or 1 in J1939.

The frame is CAN FD if *VFrameFormat* says so, or if it has more than eight bytes. It has
BRS if *CANFD_BRS* is 1.

# J1939

Extended messages are J1939 if *ProtocolType* is J1939, or their *VFrameFormat* is J1939PG.
A frame with no exact match then matches by its PGN. A message with the same addresses is
preferred. If several messages fit a proprietary PGN equally well, none is taken.

The tools join BAM and RTS/CTS transfers by listening. The values appear on the frame that
completes the message. A transfer that is broken, or that pauses for longer than J1939
allows, is reported and gives no values. The exit status of decode is then 1. Transfers
cannot be sent.

# THE FILE

The file may also be in Windows-1252. Value tables, long names, floats, and
simple and extended multiplexing are read. An ID above 7FF is always extended.

What cannot be used is left out, with a warning that gives the line. Only the first 20
warnings about a file are shown.

A file has at most 64 MiB. A message has at most 1785 bytes, 4096 signals and 16 levels of
multiplexing. A signal has at most 64 bits, and a text at most 1024 bytes. On each bus, 256
transfers are followed at once.

# SEE ALSO

*canfdcom*(7)
