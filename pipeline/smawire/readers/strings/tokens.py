"""Reading strings cut into elements, each a number and a suffix, without a Python loop."""

import re
import string
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import PLAIN_NUMBER

VALUE, TIME, COUNT, CHANNEL, LIMITS, BLANK, JUNK, _BARE = range(8)
UNIT_SUFFIXES = ("", "VDC", "VAC", "ADC", "AAC", "OHM", "HZ", "C", "F", "K")
_KINDS = {
    **dict.fromkeys((*UNIT_SUFFIXES, "OVRFLW"), VALUE),
    **{"": _BARE, "SECS": TIME, "RDNG": COUNT, "LIMITS": LIMITS},
    **dict.fromkeys(("INTCHAN", "EXTCHAN"), CHANNEL),
}
_PADDING = '#_\x13 "\r\n\t,;'
_CHUNK = 1 << 20  # stays in cache, and gives each core something to do
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)


@dataclass(frozen=True)
class Tokens:
    kinds: Array
    numbers: Array  # NaN where garbled
    unit_ids: Array  # into UNIT_SUFFIXES
    ends_line: Array


def tokenise(data: bytes) -> Tokens:
    head = data[:4096]
    separators = b",\n" + bytes(mark for mark in b";\t" if mark in head)
    # With units switched off, only the notation tells a value from a time.
    plain_is_time = b"SECS" not in head.upper() and re.search(rb"\d[eE][+-]\d", head) is not None
    edges, boundary = [0], re.compile(b"[%s]" % separators)
    while found := boundary.search(data, edges[-1] + _CHUNK):
        edges.append(found.end())

    def work(start: int, end: int) -> tuple[Array, ...]:
        return _tokenise(_plain(data[start:end], separators), separators, plain_is_time)

    if len(edges) == 1:
        return Tokens(*work(0, len(data)))
    with ThreadPoolExecutor(min(pa.cpu_count(), 8)) as pool:
        parts = list(pool.map(work, edges, [*edges[1:], len(data)]))
    return Tokens(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _offsets(strings: pa.Array) -> Array:
    return np.frombuffer(strings.buffers()[1], np.int32, len(strings) + 1)


def _plain(text: bytes, separators: bytes) -> bytes:
    if not text.isascii():
        text = re.sub("[°º]", "_", text.decode(errors="replace")).encode("ascii", "replace")
    if b"W" in text or b"w" in text:
        text = re.sub(rb"(?i)OHM4W", b"OHM", text)  # the one suffix with a digit
    return text if text and text[-1:] in separators else text + b"\n"


def _tokenise(text: bytes, separators: bytes, plain_is_time: bool) -> tuple[Array, ...]:
    raw = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(np.logical_or.reduce([raw == mark for mark in separators]))
    offsets = np.append(0, ends + 1).astype(np.int32)
    tokens = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(text))
    if b" " in text or b'"' in text:
        tokens = pc.ascii_ltrim(tokens, ' "')
    digits = pc.ascii_rtrim(tokens, string.ascii_letters + _PADDING)
    lengths = np.diff(_offsets(digits))
    suffixes, which = _suffixes(tokens, lengths)
    kinds = np.array([_KINDS.get(suffix, JUNK) for suffix in suffixes], np.int8)[which]
    units = [UNIT_SUFFIXES.index(s) if s in UNIT_SUFFIXES else 0 for s in suffixes]
    numbers = _numbers(digits, lengths)
    if len(bare := np.flatnonzero(kinds == _BARE)):
        kinds[bare] = _bare_kinds(digits.take(bare), numbers[bare], plain_is_time)
    return kinds, numbers, np.array(units, np.int8)[which], raw[ends] == ord("\n")


def _suffixes(tokens: pa.Array, digit_lengths: Array) -> tuple[list[str], Array]:
    """The suffixes, told apart by their first eight bytes, and which one each token has."""
    offsets = _offsets(tokens)
    starts = offsets[:-1] + digit_lengths
    padded = tokens.buffers()[2].to_pybytes() + bytes(8)
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    keys = words[starts] & _FIRST_BYTES[np.minimum(offsets[1:] - starts, 8)]
    coded = pa.array(keys).dictionary_encode()
    spelled = [
        key.to_bytes(8, "little").decode().strip(_PADDING + "\0").upper()
        for key in coded.dictionary.to_pylist()
    ]
    return spelled, coded.indices.to_numpy()


def _numbers(digits: pa.Array, lengths: Array) -> Array:
    def where(valid: pa.Array) -> Array:
        masked = pa.StringArray.from_buffers(len(digits), *digits.buffers()[1:], valid.buffers()[1])
        return pc.cast(masked, pa.float64()).to_numpy(zero_copy_only=False)

    try:
        return where(pa.array(lengths > 0))
    except pa.ArrowInvalid:
        return where(pc.match_substring_regex(digits, PLAIN_NUMBER))


def _bare_kinds(digits: pa.Array, numbers: Array, plain_is_time: bool) -> Array:
    """Elements without a suffix are known by their shape: 101, 0000, +46802, +8179.250, +9.9E37."""

    def holds(test: pa.Array) -> Array:
        return test.to_numpy(zero_copy_only=False)

    lengths = np.diff(_offsets(digits))
    unsigned = holds(pc.ascii_is_decimal(digits))
    kinds = np.where(lengths == 3, CHANNEL, np.where(lengths == 4, LIMITS, COUNT))
    if not len(rest := np.flatnonzero(~unsigned)):
        return kinds
    others = digits.take(rest)
    kinds[rest] = np.select(
        [
            lengths[rest] == 0,
            holds(pc.match_substring(pc.ascii_upper(others), "E")),
            np.isnan(numbers[rest]),
            holds(pc.match_substring(others, ".")),
        ],
        [BLANK, VALUE, JUNK, TIME if plain_is_time else VALUE],
        COUNT,
    )
    return kinds
