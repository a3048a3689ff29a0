canfdcom-commands(5)

# NAME

canfdcom-commands - the AT commands of a serial-CAN converter, in a file

# DESCRIPTION

Many converters are set up with AT commands that differ only in spelling. A
_command set_ is a TOML file that maps the keys of a profile to those commands.
With a command set, *read*, *diff* and *apply* of *canfdcom-config*(1) work on
the converter. See *canfdcom-profile*(5) for the keys.

The sets of ecan-401, e810 and robstride are built in. The commands of the
CANFDCOM-100IE are in a document that comes with the device and is not public.
Its owner prints an empty set with *canfdcom-config commands -d canfdcom*, fills
it in once, and uses it for every unit.

To try a set without a converter, give it to *canfdcom-emulate --commands*.

A profile names its set with the key *commands*. The flag *--commands* overrides
that key. Both override a built-in set. A profile with a command set needs no
*device*.

*A converter that is not in configuration mode transmits these commands on its
bus.* The tool therefore sends a query before any setting, if the set has a
query. It stops at the first silence, does not retry, and does not search for
the baud rate.

The file is at most 64 KiB. Commands are
printable ASCII. Later versions will go on reading format 1.

# EXAMPLES

These commands are made up:

```
$ cat > set.toml <<END
format = 1
save = ["AT+STORE"]

[words]
extended = { false = "STD", true = "EXT" }

[[setting]]
set = "AT+BUS={bitrate:k},{id:X},{extended}"
get = "AT+BUS?"
reply = "+BUS:{bitrate:k},{id:X},{extended}"

[[list]]
key = "allow"
clear = "AT+PASS=NONE"
add = "AT+PASS={n},{extended},{first:X},{last:X}"
END
$ cat > unit.toml <<END
device = "canfdcom"
commands = "set.toml"

[can]
bitrate = "250k"
extended = false

[filter]
allow = ["100-1FF"]
END
```

A dry run shows the commands. The ID will be read from the converter:

```
$ canfdcom-config apply unit.toml --dry-run
AT+BUS?
AT+BUS=250,{id:X},STD
AT+BUS?
AT+PASS=NONE
AT+PASS=0,STD,100,1FF
AT+STORE
```

# TOP-LEVEL KEYS

Only *format* is required.

*format* = 1
	The version of this format.

*escape*
	How to enter configuration mode: "none" (the default), "ebyte" or "usr".
	With "none", you enter it with a switch or a pin on the converter.
	See *at* in *canfdcom-config*(1).

*eol*
	The end of a command: "crlf" (the default) or "cr".

*value-only*
	true if the converter answers a query with the value alone, and no OK.
	Otherwise the tool waits once for that OK, and repeats a query before it
	trusts a later OK.

*start* = [_command_, ...]
	Sent first.

*save* = [_command_, ...]
	Sent after the last setting, if nothing failed. It is sent even if no value
	differed, because an earlier run may have stopped before it.

*finish* = [_command_, ...]
	Sent last, in place of the escape's own command to leave. It is also sent
	after a failure or Ctrl-C, if the converter has answered anything.

*restart* = [_command_, ...]
	Sent after *save*, in place of *finish*. If the last of these commands gets
	no answer, that is only a warning.

# SETTINGS

Each *[[setting]]* is one command that sets one or more keys.

*set*
	The command, with a placeholder for each value. An entry with an empty *set*
	is ignored, so a half-filled file works. The converter must answer with OK,
	+OK or the line of *reply*.

*get*
	The query that reads the values. Without it, the command is always sent and
	its outcome is _acknowledged_.

*reply*
	The line that answers the query, with a placeholder for each value. The
	default is the same as *set*. Case and spaces are ignored. The line may come
	before OK, after OK, or without OK. Other text may stand before it in its
	line, but not after it.

*apply* takes the entries that hold a key of the profile, in the order of the
file. It reads each entry, skips it if it matches, sets it, and reads it back.
Put the serial line last if the converter changes it at once.

A command may need a key that the profile omits. That key keeps the value that
was read. If no query reads it, the profile must give it.

## Placeholders

{_key_} stands for the value of a profile key. If *[words]* has a table for the
key, the value is written as its word. Otherwise it is a whole number in
decimal: false is 0, true is 1, and a duration is in milliseconds.

[[ *Placeholder*
:[ *Meaning*
|  {bitrate:k}
:  Divided by 1000
|  {id:X}
:  In hex
|  {id:08X}, {gap:03}
:  Padded with zeros to that width
|  {timing}
:  The CANFDCOM's timing string

{timing} is the profile's *timing*, or is computed from its bit rates and sample
points. If a profile gives only bit rates, and no other entry sets them, they
are also sent as {timing}.

## Words

*[words]* has one table for each key. It maps each value of the profile to the
_word_ that the converter uses for it. You can write a rate as 500k or as
500000. An empty word counts as missing. A key whose values are not numbers,
such as *mode*, always needs a table. A key that is true or false needs none.

Two values cannot have the same word, except fixed13 and fixed69. The CANFDCOM
tells those apart by its FD switch, so both modes also set *fd*.

# LISTS

A *[[list]]* replaces a list of IDs. A list cannot be read back, so *apply*
always writes it, after the settings.

*key*
	"allow" or "block".

*clear*
	The command that empties the list, or several commands in brackets. It is
	required. If the converter needs a command to enable its filter, add that
	command here too.

*add*
	The command for each entry. {first} and {last} are its lowest and highest
	ID, and {extended} is its type. {n} counts the entries from 0, and {n1}
	from 1.

# CHECKS

*canfdcom-config check* reports these faults with their lines. *apply* reports
them before it sends a byte.

- A key of the profile that no entry sets. A key needs no entry if the device
  has only one value for it.
- A value that has no word, or a number that its placeholder would round.
- A number that is wider than its placeholder, if nothing stands between that
  placeholder and another one.
- An unknown placeholder, or a control character in a command.
- A range or an extended ID that the command *add* cannot express.

# SEE ALSO

*canfdcom-config*(1), *canfdcom-profile*(5), *canfdcom*(7)
