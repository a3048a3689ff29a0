canfdcom-bittiming(1)

# NAME

canfdcom-bittiming - compute and explain CAN bit timing

# SYNOPSIS

*canfdcom-bittiming* [_options_] _RATE_

*canfdcom-bittiming* [_options_] *--btr* _HEX_ | *--registers* _TEXT_ | *--zlg* _STRING_

# DESCRIPTION

This tool finds the register values of a CAN controller for a bit rate. It can
also read register values, and show the bit rate that they give.

*--controller* names the controller. For others, see *can-calc-bit-timing* of
can-utils.

[[ *Name*
:[ *Found in*
:[ *Registers*
:[ *Clock*
|  sja1000
:  CAN232/485, SLCAN adapters; the default
:  BTR0, BTR1
:  Half of *--crystal*, by default 16M
|  mcp2515
:  Arduino boards
:  CNF1, CNF2, CNF3
:  Half of *--crystal*; boards have 8M or 16M
|  bxcan
:  STM32, CANable
:  BTR
:  *--clock*
|  m-can, fdcan
:  CANable 2, WeAct
:  NBTP; for a data phase also DBTP, TDCR
:  *--clock*
|  twai
:  ESP32
:  BRP, TSEG1, TSEG2, SJW, as counts
:  *--clock*, by default 80M

For twai, BRP is even and at most 128, which works on every ESP32.

The CANFDCOM-100IE has a CAN FD controller with a 60 MHz clock. The vendor's
program takes its registers as a "custom bit rate" string. Without
*--controller*, the options *-d canfdcom*, *--data-bitrate*, *--zlg* and
*--to zlg* select it.

# EXAMPLES

Compute the timing for 500 kbit/s, and see how much traffic the serial line
carries:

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

Get the registers of an MCP2515, in a form that a shell can evaluate:

```
$ canfdcom-bittiming --controller mcp2515 --crystal 8M 500k --to registers
CNF1=0x00
CNF2=0x91
CNF3=0x01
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

# TERMS

*Quantum*
	A bit is divided into equal units of time, the quanta. One quantum lasts BRP
	clock periods. BRP is the baud rate prescaler.

*TSEG1*, *TSEG2*, *sample point*
	A bit has one sync quantum, then TSEG1 quanta, and then TSEG2 quanta. The
	controller reads the bit between TSEG1 and TSEG2. This sample point is given
	in percent of the bit.

*SJW*
	The synchronisation jump width. To stay in step with the sender, a node can
	move its sample point by up to SJW quanta.

*Arbitration*, *data phase*
	A CAN FD frame starts at the arbitration bit rate. Its data phase can use a
	faster one. Each phase has its own timing.

# OPTIONS

*--bitrate* _RATE_
	Another way to give _RATE_, as in the other tools.

*--to* text|btr|zlg|json|ip-link|slcan|registers
	The output format; see *OUTPUT*. The default is text.

*--all*
	List every timing that gives the rate, the best first. The one-line formats
	print one line for each. For CAN FD, these lines all have the same data
	phase.

*--sample-point* _PERCENT_
	Such as 87.5 or 0.875. The default follows CiA's advice: 87.5 up to 500k, 80
	up to 800k, and 75 above that. With a data phase, and for the CANFDCOM, it
	is 80.

*--sjw* _N_
	A classic controller takes 1 to 4, and the default is 1. For a CAN FD
	controller, the default is the largest value that fits.

*--triple-sample*
	Sample each bit three times. This is for sja1000 and mcp2515.

*--crystal* _HZ_, *--clock* _HZ_
	The frequency of the crystal, or of the CAN clock before the prescaler.

*--data-bitrate* _RATE_, *--data-sample-point* _PERCENT_, *--data-sjw* _N_
	The data phase of CAN FD. The defaults are 80% and the largest SJW.

*--preset*
	Give the value from the table in the CAN232/485's manual. At 5k, 40k, 80k,
	200k, 400k and 666k it differs from the computed value. There the preset
	samples early and three times, with a large SJW. With *-d can232* and
	without this option, the text shows both values.

*--btr* _HEX_
	Read BTR0 and BTR1. Write them as 031C, 0x31C, 03 1C or 0x03,0x1C.

*--registers* _TEXT_
	Read the registers of *--controller*: NAME=VALUE pairs, or the values in the
	order of the table above. They are hex. The counts of twai are decimal,
	unless they start with 0x.

*--zlg* _STRING_
	Read a custom bit rate string. You can leave out its two labels.

*--length* _N_
	The number of data bytes in each frame, for the serial capacity. The default
	is 8, or 64 for CAN FD. Short frames follow each other faster, so the
	converter usually drops them at a lower bus load.

*-d*, *--device* canfdcom|can232
	Use the device's controller, and refuse values outside the device's limits.
	Devices that take only a bit rate, and no timing, are refused.

*-p*, *--profile* _FILE_
	Take the bit rates or registers, the mode and the serial line from a
	profile.

*-m*, *--mode*, *--layout*, *--extended*, *--fd*, *--brs*, *--with-info*, *--with-id*, *--id-offset*, *--id-length*, *--head*, *--tail*, *--gap*
	The conversion settings, for the serial capacity; see *canfdcom*(7). A data
	phase implies *--fd* and *--brs* if the mode can carry them. *--id* and
	*--allow* are accepted, but do not change any result.

*-b*, *--baud*, *--parity*, *--data-bits*, *--stop-bits*
	The serial line, for the serial capacity. The default is 115200 8N1.

*-h*, *--help*, *--version*
	Show the help or the version.

# OUTPUT

*text*
	A report for people. Its drawing has one character for each quantum.

*btr*
	BTR0 and BTR1 in hex: 00 1C.

*registers*
	One line for each register: CNF1=0x00.

*slcan*
	The SLCAN command that sets them: s001C.

*zlg*
	The custom bit rate string. It always has a word for the data phase. Without
	*--data-bitrate*, that word repeats the arbitration rate. If the data phase
	cannot be so slow, the word has a faster rate.

*ip-link*
	The arguments that follow *ip link set can0 type can*. The kernel chooses
	the quanta for its own clock. So SJW is included only if you gave it.

*json*
	One object with *clock*, *nominal*, *data* (for a data phase), *zlg* (for
	the CANFDCOM) or *registers*, *delay_offset* (with delay compensation),
	*tolerance*, *longest_bus*, *tolerance_on_longest_bus*,
	*guide_bus_length* (if the manual has one), *capacity* (with a mode) and
	*warnings*.

	Each phase has *bitrate*, *sample_point*, *brp*, *tseg1*, *tseg2*, *sjw* and
	*quanta*. The counts are the real ones, not the register values. A phase has
	*error* if you gave a rate. By controller, it also has *triple_sample*,
	*btr0*, *btr1* or *word*. With *--all*, it has a list of *candidates* with the same
	fields.

	*capacity* has *data_bytes*, *serial_bytes*, *frames_per_second* and
	*bus_load*. Ratios are in percent, and lengths in metres.

# HOW THE RESULTS ARE COMPUTED

## The best timing

Every timing within 0.5% of the rate is a candidate. The tool ranks them by
these rules, in this order:

. The smaller error of the rate wins.
. A sample point at or before the wanted one wins over a later one. Then the
  closer sample point wins.
. The timing with more quanta wins.

A sample point may be up to 0.1 late, so *--sample-point 83.3* finds 83.33%.
TSEG1 and TSEG2 must not be shorter than SJW, so a large *--sjw* can move the
sample point.

The two phases of CAN FD get the same prescaler, or else the two closest ones.
The tool does this only if it adds no error to a rate, and moves neither sample
point by more than 5 percentage points.

## Delay compensation

A transmitter checks each bit that it sends. In a fast data phase, the bit may
not have come back through the transceiver by then. So for m-can above 1 Mbit/s,
the tool turns on the delay compensation, and sets its offset TDCO to the sample
point. This needs a data prescaler of 1 or 2.

## Tolerance and bus length

The tolerance says how far the oscillator of each node may be from its nominal
frequency. ISO 11898-1 gives two conditions for classic CAN, and five for
CAN FD.

On the longest bus, a signal's round trip takes TSEG1 minus SJW. The tool
assumes 5 ns for each metre of cable, and 150 ns for a pair of transceivers.
Isolators add more delay. Above about one kilometre, the cable's resistance sets
the limit.

A long bus and a high tolerance both need a part of TSEG1. If the longest bus
leaves less tolerance than a short bus, the report gives both values.

## Serial capacity

If you give a mode, the report says how many frames a second the converter can
pass to the computer. It also gives the matching bus load. Above that load, the
converter's buffer fills and it drops frames.

The calculation includes the serial bytes of each frame, the gap after them, the
device's own limit and its forward interval. It leaves out stuff bits, so the
real limit is slightly higher. In the Modbus modes, each frame counts as one
message.

## The custom bit rate string

ZLG does not publish the layout of the string's two hex words. This tool uses
the layout of a public driver for ZLG's USB adapters. It fits all known words:

```
BRP << 22 | SJW << 15 | TSEG2 << 8 | TSEG1      each stored minus one
```

The tool assumes the limits of Bosch's M\_CAN controller for BRP, TSEG1, TSEG2
and SJW. They are 512, 256, 128 and 128 in arbitration, and 32, 32, 16 and 16 in
the data phase.

It is not known how the vendor's program labels an odd rate. This tool writes
83.333Kbps. When it reads a string, it uses the words and not the labels.

# WARNINGS

A timing that may not work gets a warning on stderr, and the exit status stays
0. Examples are fewer than 8 quanta, a sample point below 50%, a count beyond
the controller's limits, an error above the tolerance, and a fast data phase
without delay compensation. *--to slcan* warns of a crystal other than 16 MHz.

# EXIT STATUS

*0*
	A timing was printed.

*1*
	No timing is within 0.5% of the rate, or the rate has no preset. Stdout is
	empty. The message names the limit and the nearest possible rates, or the
	presets.

*2*
	Bad usage, a rate outside the device's limits, or a *--data-bitrate* below
	the arbitration rate.

*3*
	The profile could not be read, or the output could not be written.

# SEE ALSO

*canfdcom*(7), *canfdcom-config*(1), *canfdcom-profile*(5), *ip-link*(8)
