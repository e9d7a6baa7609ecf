"""Cut reading strings into tokens. A token is one element: a number and its suffix, as in 1.5VDC.

A log can hold millions of tokens, so the work is done on whole arrays, with no loop in Python.
"""

import re
import string
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import PLAIN_NUMBER
from smawire.readers.log import OVERFLOW

# The kinds of token.
VALUE = 0
TIME = 1
COUNT = 2  # the number of the reading
CHANNEL = 3
LIMITS = 4
BLANK = 5
JUNK = 6
_NO_SUFFIX = 7  # only until its kind has been told from its digits

UNIT_SUFFIXES = ("", "VDC", "VAC", "ADC", "AAC", "OHM", "HZ", "C", "F", "K")
_KIND_BY_SUFFIX = dict.fromkeys(UNIT_SUFFIXES, VALUE) | {
    "": _NO_SUFFIX,
    "OVRFLW": VALUE,
    "SECS": TIME,
    "RDNG": COUNT,
    "LIMITS": LIMITS,
    "INTCHAN": CHANNEL,
    "EXTCHAN": CHANNEL,
}
# Some meters put a status letter before the unit, as in 1.5NVDC: N for a normal reading, R for one
# that is relative to a reference, O for an overflow, U for an underflow and Z for a zero check.
STATUS_LETTERS = "NROUZ"
_INVALID_STATUS = ("O", "U", "Z")
_PADDING = '#_\x13 "\r\n\t,;'  # what may stand around a suffix
_HEAD_BYTES = 4096
_CHUNK_BYTES = 1 << 20  # stays in the cache, and gives each core something to do
_MOST_THREADS = 8
_SUFFIX_BYTES = 8  # by which suffixes are told apart, since that many fit in one integer
_MASK_BY_LENGTH = np.array([256**length - 1 for length in range(_SUFFIX_BYTES + 1)], np.uint64)


class Tokens(NamedTuple):
    """Arrays with one entry for each token."""

    kinds: Array
    numbers: Array  # NaN where garbled
    unit_ids: Array  # indices into UNIT_SUFFIXES
    is_relative: Array  # by its status letter
    ends_line: Array


def tokenise(data: bytes) -> Tokens:
    """Return all the tokens of the reading strings, in order."""
    head = data[:_HEAD_BYTES]
    separators = b",\n" + bytes(sign for sign in b";\t" if sign in head)
    # With the suffixes switched off, a value has an exponent, and a time has none.
    has_exponents = re.search(rb"\d[eE][+-]\d", head) is not None
    decimals_are_times = has_exponents and b"SECS" not in head.upper()

    separator = re.compile(b"[%s]" % separators)
    starts = [0]
    while match := separator.search(data, starts[-1] + _CHUNK_BYTES):
        starts.append(match.end())
    ends = [*starts[1:], len(data)]

    def tokenise_chunk(start: int, end: int) -> Tokens:
        text = _as_plain_ascii(data[start:end], separators)
        return _tokens_of(text, separators, decimals_are_times)

    if len(starts) == 1:
        return tokenise_chunk(0, len(data))
    with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_THREADS)) as pool:
        chunks = list(pool.map(tokenise_chunk, starts, ends))
    return Tokens(*(np.concatenate(arrays) for arrays in zip(*chunks, strict=True)))


def _as_plain_ascii(text: bytes, separators: bytes) -> bytes:
    """Return the text in ASCII, with no digit in any suffix, and with a separator at its end."""
    if not text.isascii():
        text = re.sub("[°º]", "_", text.decode(errors="replace")).encode("ascii", "replace")
    if b"W" in text or b"w" in text:
        text = re.sub(rb"(?i)OHM4W", b"OHM", text)
    if not text or text[-1] not in separators:
        text += b"\n"
    return text


def _tokens_of(text: bytes, separators: bytes, decimals_are_times: bool) -> Tokens:
    """Return the tokens of an ASCII text that ends in a separator.

    If `decimals_are_times`, a number such as +8179.250 without a suffix is a time, not a value.
    """
    characters = np.frombuffer(text, np.uint8)
    ends = np.flatnonzero(np.logical_or.reduce([characters == sign for sign in separators]))
    # The text itself serves as the memory of an array of strings, so nothing is copied.
    offsets = np.append(0, ends + 1).astype(np.int32)
    tokens = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(text))
    if b" " in text or b'"' in text:
        tokens = pc.ascii_ltrim(tokens, ' "')
    digits = pc.ascii_rtrim(tokens, string.ascii_letters + _PADDING)
    digit_lengths = np.diff(_offsets_of(digits))
    numbers = _as_numbers(digits, digit_lengths)

    suffixes, suffix_ids = _distinct_suffixes(tokens, digit_lengths)
    statuses = [_status_in(suffix) for suffix in suffixes]
    suffixes = [suffix.removeprefix(_status_in(suffix)) for suffix in suffixes]
    is_relative = np.zeros(len(numbers), dtype=bool)
    if any(statuses):
        is_relative = np.isin(statuses, "R")[suffix_ids]
        numbers = np.where(np.isin(statuses, _INVALID_STATUS)[suffix_ids], OVERFLOW, numbers)
    kind_of_suffix = [_KIND_BY_SUFFIX.get(suffix, JUNK) for suffix in suffixes]
    unit_of_suffix = [
        UNIT_SUFFIXES.index(suffix) if suffix in UNIT_SUFFIXES else 0 for suffix in suffixes
    ]
    kinds = np.array(kind_of_suffix, np.int8)[suffix_ids]
    unit_ids = np.array(unit_of_suffix, np.int8)[suffix_ids]
    bare = np.flatnonzero(kinds == _NO_SUFFIX)
    if len(bare):
        kinds[bare] = _kinds_by_form(digits.take(bare), numbers[bare], decimals_are_times)
    return Tokens(kinds, numbers, unit_ids, is_relative, ends_line=characters[ends] == ord("\n"))


def _status_in(suffix: str) -> str:
    """Return the status letter before the unit in a suffix such as NVDC, or "" if it has none."""
    has_status = len(suffix) > 1 and suffix[0] in STATUS_LETTERS and suffix[1:] in UNIT_SUFFIXES
    return suffix[0] if has_status else ""


def _offsets_of(strings: pa.Array) -> Array:
    """Return the byte at which each string starts in the array's memory, and then their end."""
    return np.frombuffer(strings.buffers()[1], np.int32, len(strings) + 1)


def _distinct_suffixes(tokens: pa.Array, digit_lengths: Array) -> tuple[list[str], Array]:
    """Return the distinct suffixes in capitals, and each token's index into them.

    The first eight bytes of each suffix are read as one integer, which is quick to compare.
    """
    offsets = _offsets_of(tokens)
    suffix_starts = offsets[:-1] + digit_lengths
    suffix_lengths = np.minimum(offsets[1:] - suffix_starts, _SUFFIX_BYTES)
    memory = tokens.buffers()[2].to_pybytes() + bytes(_SUFFIX_BYTES)
    integer_at_each_byte = np.ndarray(len(memory) - _SUFFIX_BYTES + 1, "<u8", memory, strides=(1,))
    keys = integer_at_each_byte[suffix_starts] & _MASK_BY_LENGTH[suffix_lengths]
    coded = pa.array(keys).dictionary_encode()
    suffixes = [
        key.to_bytes(_SUFFIX_BYTES, "little").decode().strip(_PADDING + "\0").upper()
        for key in coded.dictionary.to_pylist()
    ]
    return suffixes, coded.indices.to_numpy()


def _as_numbers(digits: pa.Array, lengths: Array) -> Array:
    """Return the strings as numbers, with NaN for each that is empty or garbled."""

    def parse_only(is_valid: pa.Array) -> Array:
        _, offsets, memory = digits.buffers()
        masked = pa.StringArray.from_buffers(len(digits), offsets, memory, is_valid.buffers()[1])
        return pc.cast(masked, pa.float64()).to_numpy(zero_copy_only=False)

    try:
        return parse_only(pa.array(lengths > 0))
    except pa.ArrowInvalid:  # some are garbled, so the slower test of each one is needed
        return parse_only(pc.match_substring_regex(digits, PLAIN_NUMBER))


def _kinds_by_form(digits: pa.Array, numbers: Array, decimals_are_times: bool) -> Array:
    """Return the kinds of tokens that have no suffix.

    101 is a channel, 0000 the limits, +46802 a count, +8179.250 a time and +9.9E37 a value.
    """
    lengths = np.diff(_offsets_of(digits))
    kinds = np.full(len(digits), COUNT)
    kinds[lengths == 3] = CHANNEL
    kinds[lengths == 4] = LIMITS
    is_only_digits = pc.ascii_is_decimal(digits).to_numpy(zero_copy_only=False)
    rest = np.flatnonzero(~is_only_digits)
    if len(rest):
        others = pc.ascii_upper(digits.take(rest))
        has_exponent = pc.match_substring(others, "E").to_numpy(zero_copy_only=False)
        has_point = pc.match_substring(others, ".").to_numpy(zero_copy_only=False)
        kinds[rest] = np.select(
            [lengths[rest] == 0, has_exponent, np.isnan(numbers[rest]), has_point],
            [BLANK, VALUE, JUNK, TIME if decimals_are_times else VALUE],
            default=COUNT,
        )
    return kinds
