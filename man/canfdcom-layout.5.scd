canfdcom-layout(5)

# NAME

canfdcom-layout - how a converter writes CAN frames, in a file

# DESCRIPTION

A _layout_ is a TOML file that describes a converter's binary records or lines
of text. Give it with *--layout* in place of *--mode*. *canfdcom-config layout*
prints one to start from, and *canfdcom-decode --learn* works one out.

A frame that would be read back as another frame is refused. Later versions will
go on reading format 1.

# EXAMPLES

```
$ cat > mine.toml <<END
format = 1
record = [
  { constant = "7E" },
  { size = 1, extended = 7, length = "3-0" },
  { size = 4, order = "little", id = "all" },
  { data = "exact" },
  { check = "xor", covers = [2, 4] },
  { constant = "7F" },
]
END
$ canfdcom-encode --layout mine.toml 123#1122
7E 02 23 01 00 00 11 22 13 7F
```

# RECORDS

*record* lists the parts in the order of the wire. They are numbered from 1,
and [2, 4] means parts 2 to 4. A part's size cannot depend on a later part.

*constant = "AA 55"*
	These bytes.

*ignore =* _N_
	Any _N_ bytes. They are written as zeros.

*size =* _N_
	A number of 1 to 8 bytes that holds fields. It is big-endian unless
	*order = "little"*.

*data = "exact"*
	As many bytes as the length says. A remote frame has none, unless
	*remote-filler = true*.

*data =* _N_
	_N_ bytes, padded with zeros. Without a length, every frame has _N_ bytes.

*check =* _KIND_
	"sum", "negated-sum", "xor", "crc8" (polynomial 07, start 00) or
	"crc16-modbus". It *covers* all parts before it by default.

## Fields

A field's value is its bits: 7, "3-0" or "all". All other bits must be zero.

*id*
	The ID.

*extended*, *remote*, *fd*, *brs*
	A bit, or two values: { bits = "all", no = 1, yes = 2 }. Without *fd*, a
	frame of over 8 bytes is CAN FD if the record has *dlc* or over 8 bytes of
	*data*.

*length*, *dlc*
	The number of data bytes, or CAN's code for it. With *counts = [3, 5]*, a
	length counts the bytes of those parts.

*time*
	With *unit* "s", "ms" or "us". It may wrap. decode uses it if the capture has
	no times. It is written as 0.

*bus*
	The channel, which is named can0, can1 and so on. The bridge receives from
	all channels, and transmits on the first.

*fixed*, *ignored*
	Constant bits, as { bits = "7-6", value = 3 }, and bits of any value. Each
	may be a list.

*if-extended*
	Keys that replace the part's own in an extended frame, such as { size = 4 }.

# LINES

*lines* lists patterns, and the first that fits a line reads it. The option
*--line* takes the same patterns. An entry may
also be a table with *pattern* and any of *extended*, *remote*, *fd* and *brs*,
true or false. A space stands for any run of spaces and tabs, and {{ for a brace.

*{id}*, *{id:*_N_*}*, *{id:dec}*, *{id:3|8}*
	Hex; exactly _N_ digits; decimal; 3 digits if standard and 8 if extended.

*{length}*, *{length:1}*, *{dlc}*
	Decimal; one digit; CAN's code. It must agree with the data.

*{data}*, *{data:2}*, *{data:joined}*, *{data:dec}*
	Hex bytes; each with two digits; also written without spaces; decimal.

*{extended:*_NO_*|*_YES_*}*
	One of two words, of which one may be empty. So are *remote*, *fd* and *brs*.

*{time}*, *{time:ms}*, *{time:us}*, *{time:clock}*, *{time:hhmmss}*, *{date}*
	Seconds or a time of day; a count; a time of day, with or without colons; a
	date.

*{direction}*, *{bus}*, *{\*}*, *{text}*
	A word such as R or Tx; a name; any word; any text. The bridge leaves out
	the lines that a converter marks as transmitted.

# OTHER KEYS

*extended*
	true or false, if no field says. Without it, an ID above 7FF is extended.

*escape = { byte = "A5", before = "AA 55 A5", covers = [2, 8] }*
	In those parts, that byte is put before each of these. Lengths and checks do
	not count it.

*skip*
	Messages that are no frames and no damage: patterns, or a list such
	as [{ starts = "5A FF", size = 17 }], with *ends* if they have a constant end.

*eol*
	The line end to write: "crlf" (the default), "lf" or "cr".

*receive-only = true*
	No frame is encoded towards CAN.

*[to-can]*
	Its own *record* or *lines*, *escape* and *skip*, if the host's bytes differ.

# DAMAGE

If no constant or check follows the data, only the next record shows that none
was lost. Such a frame is passed on after the next record's start, or a pause.

A last line without a line end is left out if bytes could be missing from it.

# LIMITS

A file has at most 64 KiB, and a list 32 entries. A record and a pattern have at
most 256 bytes, and a line 1024. A pattern has at most 64 parts.

# SEE ALSO

*canfdcom*(7), *canfdcom-decode*(1), *canfdcom-config*(1)
