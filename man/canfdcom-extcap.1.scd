canfdcom-extcap(1)

# NAME

canfdcom-extcap - let Wireshark capture CAN frames through a serial-CAN converter

# SYNOPSIS

*tshark -i canfdcom -o extcap.canfdcom.port:*_PORT_

# DESCRIPTION

An extcap program adds a capture interface to Wireshark. This one adds the
interface *canfdcom*. It receives frames as *canfdcom-bridge*(1) does, and gives
them to Wireshark as SocketCAN packets. It never transmits a frame.

In Wireshark, click the gear beside "CAN bus through a serial converter", enter
the port, and start the capture. In *tshark*, give each option as
*-o extcap.canfdcom.*_NAME_*:*_VALUE_.

Wireshark shows the program's warnings when the capture stops. They include
damaged frames and a port that was disconnected.

# EXAMPLES

Watch a bus through a USB-CAN-A:

```
tshark -i canfdcom -o extcap.canfdcom.port:/dev/ttyUSB0 \\
    -o extcap.canfdcom.device:usb-can-a -o extcap.canfdcom.bitrate:500k
```

Check that the program runs:

```
$ canfdcom-extcap --extcap-interface canfdcom --extcap-dlts
dlt {number=227}{name=CAN_SOCKETCAN}{display=SocketCAN}
```

# INSTALLING

Wireshark looks for the program in its extcap folder. Help > About Wireshark >
Folders shows that folder, and so does *tshark -G folders*.

On Debian, the package makes a link there. So does an installation into /usr,
/usr/local or ~/.local. Elsewhere, make the link yourself, or
set WIRESHARK_EXTCAP_DIR to the installation's folder share/wireshark/extcap.
Wireshark ignores that variable when it runs as root.

On Windows, copy the two files of the folder extcap into
%APPDATA%\\Wireshark\\extcap, and restart Wireshark.

# OPTIONS

*--port* _PORT_
	The converter's port; see *canfdcom*(7). Required.

*-d*, *--device*, *-m*, *--mode*, *--layout*, *-b*, *--baud*
	How the converter is set; see *canfdcom*(7). By default the mode is detected.

*--bitrate* _RATE_
	The bit rate of the bus, for an adapter that the computer sets up, such as a
	USB-CAN-A or an SLCAN adapter. The adapter is also asked for silent mode, in
	which it does not acknowledge frames. Not every adapter obeys; see
	*canfdcom-bridge*(1).

*--acknowledge*
	Do not ask for silent mode. Use it on a bus with only one other node, which
	repeats a frame until someone acknowledges it.

*-p*, *--profile* _FILE_
	Take the settings from a profile; see *canfdcom-profile*(5). A profile can
	hold settings that have no option here, such as the parity. The other
	options override it.

*-h*, *--help*, *--version*
	Show the help or the version.

## Given by Wireshark

*--extcap-interfaces*, *--extcap-version*, *--extcap-dlts*, *--extcap-config*
	Describe the interface, its link type and its options. See *extcap*(4).

*--extcap-interface* canfdcom
	Name the interface.

*--capture*, *--fifo* _PATH_
	Capture, and write the packets to _PATH_ in pcapng format.

*--extcap-capture-filter* _LIST_
	Wireshark's capture filter. Here it is a list of IDs to capture, such as
	581,700-77F. It has the form of *--allow* in *canfdcom*(7).

# EXIT STATUS

As in *canfdcom-bridge*(1).

# SEE ALSO

*canfdcom*(7), *canfdcom-bridge*(1), *extcap*(4), *tshark*(1)
