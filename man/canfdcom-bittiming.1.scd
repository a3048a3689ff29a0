canfdcom-bittiming(1)

# NAME

canfdcom-bittiming - compute and explain CAN bit timing

# SYNOPSIS

*canfdcom-bittiming* [_options_] _RATE_

*canfdcom-bittiming* [_options_] *--btr* _HEX_

*canfdcom-bittiming* [_options_] *--zlg* _STRING_

# DESCRIPTION

Finds the register values for a bit rate, or reads register values back into a
rate. _RATE_ is written as 500000, 500k, 0.5M or 83.333k.

A bit is one sync quantum, TSEG1 quanta, the sample point, and TSEG2 quanta. A
quantum lasts BRP clock periods. To stay in step, a node moves the sample point
by up to SJW quanta.

There are two controllers:

*SJA1000*
	The default, and that of *-d can232* and of SLCAN adapters. Its registers
	are BTR0 and BTR1, and its clock is half its crystal.

*CAN FD*
	Chosen by *-d canfdcom*, *--data-bitrate*, *--zlg* or *--to zlg*. It has a
	60 MHz clock, and the CANFDCOM-100IE's program takes its registers as a
	custom bit rate string.

## The search

Every register value within 0.5% of the rate is a candidate. They are ranked by
rate error; then by distance from the wanted sample point, with those that pass
it last; then by more quanta. Passing it by less than 0.1 does not count, so
83.3 finds five sixths. Neither segment may be shorter than SJW, so a wide
*--sjw* can move the sample point.

The two phases of CAN FD get the same prescaler, or else the closest two, where
that adds no rate error and moves neither sample point by more than 5 points
(our choice).

## Tolerance and bus length

The tolerance is how far each node's oscillator may be off, by the two
conditions of ISO 11898-1 for classic CAN and its five for CAN FD. The longest
bus is the one whose round trip fits into TSEG1 less SJW, at 5 ns a metre and
150 ns for a pair of transceivers (our choice). Isolators add delay, and beyond
about a kilometre the cable's resistance is the limit.

The two compete for TSEG1. Where the longest bus leaves less tolerance than a
short one, both figures are given.

## Serial capacity

With a mode, the report says how many frames a second the converter can pass to
its host, and the bus load above which it drops frames once its buffer is full.
The figure counts each frame's serial bytes, the gap after them, the device's
own limit and its forward interval. Frames are counted without stuff bits,
which errs on the safe side. In the Modbus modes each frame is one message.

## Warnings

A warning goes to stderr, and leaves the exit status 0, for a bit of fewer than
8 quanta, an SJW above TSEG1 or TSEG2, a sample point below 50%, a count beyond
the controller's limits, arbitration above 1 Mbit/s, a data phase slower than
arbitration, a rate error above the tolerance, no tolerance at all, and a label
in a string that disagrees with its word. The words are what is read.

# OPTIONS

*--bitrate* _RATE_
	Another way to give _RATE_, as in the other tools.

*--to* text|btr|zlg|json|ip-link|slcan
	See *OUTPUT*. Default text.

*--all*
	List every candidate, best first. The one-line formats print a line for
	each, and with CAN FD keep the chosen data phase.

*--sample-point* _PERCENT_
	For an SJA1000 the default is CiA's advice: 87.5 up to 500k, 80 up to 800k,
	and 75 above. For CAN FD it is 80.

*--sjw* _N_
	For an SJA1000 1 to 4, default 1. On the CAN FD controller the default is
	the widest that fits, with or without a data phase.

*--triple-sample*
	Sample each bit three times. SJA1000 only.

*--crystal* _HZ_
	The crystal of the SJA1000. Default 16M.

*--clock* _HZ_
	The CAN clock of either controller.

*--data-bitrate* _RATE_, *--data-sample-point* _PERCENT_, *--data-sjw* _N_
	The data phase of CAN FD. Default 80% and the widest SJW.

*--preset*
	Give the value in the table of the CAN232/485's manual. At 5k, 40k, 80k,
	200k, 400k and 666k it samples early, three times, with a wide SJW, and so
	differs from the computed one. With *-d can232*, the text shows both.

*--btr* _HEX_
	Read BTR0 and BTR1, written as 031C, 0x31C, 03 1C or 0x03,0x1C.

*--zlg* _STRING_
	Read a custom bit rate string. Its two labels may be left out.

*--length* _N_
	The data bytes in each frame, for the serial capacity. Default 8, or 64 in
	CAN FD. Short frames come faster, and usually drop at a lower load.

*-d*, *--device* canfdcom|can232
	Use the device's controller, and refuse what is outside its limits. The
	other devices take only a rate.

*-p*, *--profile* _FILE_
	Take the rates or registers, the mode and the serial line from a profile.

*-m*, *--mode*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*
	The conversion, for the serial capacity; see *canfdcom*(7). A data phase
	implies *--fd* and *--brs* in a mode that carries them. *--id* and *--allow*
	are accepted and change no figure.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line, for the serial capacity. Default 115200 8N1.

*-h*, *--help*, *--version*
	Show the help or the version.

# OUTPUT

*text*
	For people. The drawing has one character a quantum: S for sync, 1 for TSEG1
	and 2 for TSEG2.

*btr*
	BTR0 and BTR1 in hex: 00 1C.

*slcan*
	The SLCAN command that sets them: s001C.

*zlg*
	The custom bit rate string. It always has a data word. Without
	*--data-bitrate* that word repeats the arbitration rate, or holds a faster
	one where the data phase cannot go so slow (our choice).

*ip-link*
	The arguments that follow *ip link set can0 type can*. The kernel picks the
	quanta for its own clock, so SJW is included only if it was asked for.

*json*
	One object with *clock*, *nominal*, *data* (for a data phase), *zlg* (for
	CAN FD), *tolerance*, *longest_bus*, *tolerance_on_longest_bus*,
	*guide_bus_length* (if the manual has one), *capacity* (with a mode) and
	*warnings*.

	Each phase has *bitrate*, *sample_point*, *brp*, *tseg1*, *tseg2*, *sjw* and
	*quanta* as real counts, and *error* if a rate was asked for. It also has
	*triple_sample*, *btr0* and *btr1*, or *word*, and with *--all* a list of
	*candidates* of the same shape. *capacity* has *data_bytes*, *serial_bytes*,
	*frames_per_second* and *bus_load*. Shares are percent, and lengths metres.

# LIMITS

No result has been tried on hardware.

ZLG does not publish the layout of the string's words. This tool uses that of a
public driver for ZLG's USB adapters, which fits every word we have seen:

```
BRP << 22 | SJW << 15 | TSEG2 << 8 | TSEG1      each stored minus one
```

The limits of BRP, TSEG1, TSEG2 and SJW are taken to be those of Bosch's M\_CAN:
512, 256, 128 and 128 in arbitration, and 32, 32, 16 and 16 in the data phase.
How the vendor's program labels odd rates is unknown; here they are written as
83.333Kbps (our choice).

# EXIT STATUS

*0*
	A timing was printed.

*1*
	The rate cannot be met within 0.5%, or has no preset. Stdout is empty, and
	the message names the nearest rates that can be had.

*2*
	Bad usage, or a rate outside the device's limits.

*3*
	The profile could not be read, or the output not written.

# EXAMPLES

```
$ canfdcom-bittiming 500k --baud 115200 --mode fixed13
Controller    SJA1000 with a 16 MHz crystal (8 MHz clock)
Registers     BTR0 = 00, BTR1 = 1C

Bit rate      500 kbit/s, error 0%
Sample point  87.5%
Quanta        16 of 125 ns (BRP 1): sync 1, TSEG1 13, TSEG2 2; SJW 1
              |S|1|1|1|1|1|1|1|1|1|1|1|1|1|2|2|
                             sample point ^

Tolerance     0.31% for each oscillator (ISO 11898-1), 0.24% on the longest bus
Longest bus   120 m, with 5 ns/m in the cable and 150 ns in the transceivers
              130 m is the guide value in the can232's manual

Serial line   115200 8N1 in fixed13: 13 bytes a frame
Frames        standard classic, 8 data bytes
Capacity      886 frames/s
Drops         above 19.7% bus load
```

Get the registers into shell variables:

```
$ read -r btr0 btr1 < <(canfdcom-bittiming 83.333k --to btr)
$ echo "BTR0=0x$btr0 BTR1=0x$btr1"
BTR0=0x05 BTR1=0x1C
```

Find out what a converter is set to:

```
$ canfdcom-bittiming --btr 031C --to ip-link
bitrate 125000 sample-point 0.875
```

Make the string for a CANFDCOM-100IE:

```
$ canfdcom-bittiming -d canfdcom 500k --data-bitrate 2M --to zlg
500Kbps(80%),2.0Mbps(80%),(60,000B975E,00028516)
```

Give a SocketCAN interface the same timing:

```
sudo ip link set can0 up type can \\
    $(canfdcom-bittiming 500k --data-bitrate 2M --to ip-link)
```

# SEE ALSO

*canfdcom*(7), *canfdcom-config*(1), *canfdcom-profile*(5), *ip-link*(8)
