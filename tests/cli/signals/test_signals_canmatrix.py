"""Decoding and encoding, compared with canmatrix on random databases."""

import json
import random
import struct
from decimal import Decimal, localcontext

import canmatrix
import canmatrix.formats
import pytest
from harness import run

FACTORS = ["1", "1", "1", "0.1", "0.01", "0.125", "0.00390625", "2", "250", "-0.5", "1E-006"]
OFFSETS = ["0", "0", "0", "-40", "0.5", "-273.15", "1000"]


def random_signal(rng, name, first, room):
    """A signal that starts at place `first` of its byte order; and how many bits it takes."""
    is_float = room >= 32 and rng.random() < 0.15
    if is_float:
        size = rng.choice([32, 64] if room >= 64 else [32])
    else:
        size = min(room, rng.choice([1, 2, 8, 12, 16, 32, 64, rng.randint(1, 64)]))
    factor, offset = ("1", "0") if is_float else (rng.choice(FACTORS), rng.choice(OFFSETS))
    sign = "-" if is_float else rng.choice("+-")
    return dict(
        name=name, first=first, size=size, sign=sign, scale=f"{factor},{offset}", is_float=is_float
    )


def random_signals(rng, prefix, first, end):
    signals = []
    while (first := first + rng.choice([0, 0, 0, 3])) < end:
        signals.append(random_signal(rng, f"{prefix}{len(signals)}", first, end - first))
        first += signals[-1]["size"]
    return signals


def random_dbc(rng):
    lines, notes = ['VERSION ""', "BS_:", "BU_: Node"], []
    for number, id_ in enumerate(rng.sample(range(0x800), 25)):
        if rng.random() < 0.4:
            id_ = 1 << 31 | id_ << rng.choice([0, 18])
        length = rng.choice([1, 2, 5, 8, 8, 8, 12, 24, 64])
        signals = random_signals(rng, "S", 0, 8 * length)
        if length > 1 and rng.random() < 0.3:
            signals = [dict(name="Page M", first=0, size=2, sign="+", scale="1,0", is_float=False)]
            for page in range(4):
                for signal in random_signals(rng, f"P{page}_", 2, 8 * length):
                    signals.append({**signal, "name": f"{signal['name']} m{page}"})
        order = rng.choice("01")
        lines += ["", f"BO_ {id_} M{number}: {length} Node"]
        for s in signals:
            start = s["first"] ^ 7 if order == "0" else s["first"]
            layout = f"{start}|{s['size']}@{order}{s['sign']}"
            lines.append(f' SG_ {s["name"]} : {layout} ({s["scale"]}) [0|0] "" Node')
            name = s["name"].split()[0]
            if s["is_float"]:
                notes.append(f"SIG_VALTYPE_ {id_} {name} : {s['size'] // 32};")
            elif s["size"] <= 2:
                notes.append(f'VAL_ {id_} {name} 0 "Off" {s["sign"].strip("+")}1 "On" ;')
    return "\n".join([*lines, "", *notes, ""])


@pytest.fixture(params=range(4))
def sample(request, tmp_path):
    """A database's path, and random frames as (message, data, canmatrix's signals)."""
    rng = random.Random(request.param)
    path = tmp_path / "random.dbc"
    path.write_text(random_dbc(rng))
    messages = canmatrix.formats.loadp_flat(str(path)).frames
    assert len(messages) == 25
    frames = [(message, rng.randbytes(message.size)) for message in messages for _ in range(6)]
    with localcontext(prec=50):
        yield path, [(message, data, message.decode(data)) for message, data in frames]


def id_of(message):
    id_ = message.arbitration_id
    return f"{id_.id:08X}" if id_.extended else f"{id_.id:03X}"


def as_float(number, size):
    return struct.pack("f" if size == 32 else "d", float(number))


def test_values_and_labels_are_those_of_canmatrix(sample):
    path, frames = sample
    log = "".join(f"{id_of(m)}{'##0' if m.size > 8 else '#'}{d.hex()}\n" for m, d, _ in frames)
    result = run("decode", "--dbc", path, "--to", "json", stdin=log)
    assert (result.status, result.err, len(result.lines)) == (0, "", len(frames))
    for line, (message, _, theirs) in zip(result.lines, frames):
        ours = json.loads(line, parse_float=Decimal)
        assert (ours["message"], ours["signals"].keys()) == (message.name, theirs.keys())
        for name, value in ours["signals"].items():
            signal, raw = theirs[name].signal, theirs[name].raw_value
            if not signal.is_float:
                assert value == theirs[name].phys_value
                assert ours["labels"].get(name) == signal.values.get(raw)
            elif Decimal(raw).is_finite():
                assert as_float(value, signal.size) == as_float(raw, signal.size)
            else:
                assert value is None


def test_frames_by_name_are_those_of_canmatrix(sample):
    path, frames = sample
    typed, expected = [], []
    for message, _, signals in frames[::6]:
        raw = {name: s.raw_value for name, s in signals.items()}
        if not all(Decimal(value).is_finite() for value in raw.values()):
            continue
        values = {
            name: s.raw_value if s.signal.is_float else s.signal.values.get(raw[name], s.phys_value)
            for name, s in signals.items()
        }
        typed.append(f"{message.name}({','.join(f'{k}={v}' for k, v in values.items())})")
        data = message.encode(raw).hex().upper()
        expected.append(f"{id_of(message)}{'##0' if message.size > 8 else '#'}{data}")
    assert len(typed) > 20
    encoded = run("encode", "-m", "slcan", "--to", "bin", "--dbc", path, *typed)
    assert encoded.status == 0, encoded.err
    assert run("decode", "-m", "slcan", "--to", "compact", stdin=encoded.raw).lines == expected
