"""Turn text in any usual encoding, and with any line ends, into UTF-8."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
# The code pages of Windows, and those of DOS and of old Macs, in which loggers write.
_CODE_PAGES = (
    *(_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254"),
    *("cp932", "gb18030", "cp949", "big5hkscs"),
    *("cp437", "mac-roman"),
)
_UNIT_SIGNS = set("°ºµ²³±")
# Japanese loggers write the half-width mark ﾟ for a degree sign.
_DEGREE_UNIT = re.compile(r"[°ºﾟ] ?[CF](?![a-z])|℃")
_UNDECODABLE = "\ufffd"
_HEAD_BYTES = 1 << 16
_SAMPLE_LINES = 40


class WrongEncoding(ValueError):
    """The encoding that the user stated does not fit the file. The message gives the cause."""


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """Return the text in UTF-8, with \\n or \\r\\n as line ends, and the encoding that it was in.

    The encoding is guessed unless it is given. One that is given and does not fit the bytes raises
    `WrongEncoding`. A byte that cannot be decoded becomes U+FFFD.
    """
    if encoding:
        if cause := why_not_encoded_as(data, encoding):
            raise WrongEncoding(cause)
    else:
        encoding = _guess_encoding(data)
    if encoding != "utf-8" or not data.isascii():
        text = data.decode(encoding, "replace")
        # Files that were joined carry a byte-order mark at each joint.
        data = text.replace("\ufeff", "").encode(errors="replace")
    return _with_usual_line_ends(data), encoding


def why_not_encoded_as(data: bytes, encoding: str) -> str | None:
    """Return why the bytes cannot be text in this encoding, or None if they can be."""
    marked_encoding = _encoding_by_mark(data)
    if marked_encoding and not codecs.lookup(encoding).name.startswith(marked_encoding):
        return f"the file begins with the byte-order mark of {marked_encoding}"
    head = data[:_HEAD_BYTES]
    try:
        # This decoder tolerates a last character that is cut in two.
        text = codecs.getincrementaldecoder(encoding)("replace").decode(head)
    except UnicodeError:
        return f"the file has no byte-order mark, which {encoding} needs"
    loses_the_digits = re.search(rb"\d", head) and not re.search("[0-9]", text)
    is_read_too_narrowly = text.rstrip("\0").count("\0") > len(text) / 4  # as UTF-16 is by cp1252
    if loses_the_digits or is_read_too_narrowly:
        return "no number can be read in that encoding"
    # A few bad bytes are damage on the way, and do not speak against the encoding.
    if not marked_encoding and text.count(_UNDECODABLE) > _count_non_ascii(text):
        line = text.count("\n", 0, text.index(_UNDECODABLE)) + 1
        return f"line {line} holds bytes that are not text in that encoding"
    return None


def _with_usual_line_ends(text: bytes) -> bytes:
    """Return the text with \\n for each line end, if it ends any line with a lone \\r."""
    head = text[:_HEAD_BYTES].removesuffix(b"\r")
    if re.search(rb"\r(?!\n)", head) or text.endswith(b"\r"):
        return re.sub(rb"\r*\n|\r", b"\n", text)
    return text


def _guess_encoding(data: bytes) -> str:
    """Return the name of the encoding that the bytes are most probably in."""
    unicode_encoding = _encoding_by_mark(data) or _utf16_without_mark(data)
    if unicode_encoding:
        return unicode_encoding
    if data.isascii() or _is_mostly_utf8(data):
        return "utf-8"
    return _guess_code_page(data[:_HEAD_BYTES])


def _encoding_by_mark(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark at the start announces, if there is one."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    return None


def _utf16_without_mark(data: bytes) -> str | None:
    """Return the kind of UTF-16 if every second byte is zero, as it is for digits; else None."""
    head = data[:_HEAD_BYTES]
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    many = len(head) / 4
    few = len(head) / 20
    if odd_zeros > many and even_zeros < few:
        return "utf-16-le"
    if even_zeros > many and odd_zeros < few:
        return "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether the bytes are UTF-8, perhaps with some damage."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        text = data[:_HEAD_BYTES].decode(errors="replace")
        if _DEGREE_UNIT.search(text):
            return True
        # In the code pages of Asia, many pairs of bytes are also valid UTF-8 by chance.
        return _count_non_ascii(text) > 2 * text.count(_UNDECODABLE)
    return True


def _count_non_ascii(text: str) -> int:
    """Return how many characters beyond ASCII were decoded."""
    return len(re.findall("[\u00a0-\ufffc]", text))


def _guess_code_page(head: bytes) -> str:
    """Return the code page in which the start of a file reads best.

    Digits are the same in all code pages, so only the lines with other characters are looked at.
    A temperature's unit matters most: a code page in which °C can be read goes before any other.
    Among those that remain, chardet chooses by the language of the words.
    """
    lines = [line for line in head.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:_SAMPLE_LINES])
    western_characters = set(sample.decode(_WESTERN, "replace"))
    if all(character.isascii() for character in western_characters - _UNIT_SIGNS):
        return _WESTERN
    with_degrees = [
        page for page in _CODE_PAGES if _DEGREE_UNIT.search(sample.decode(page, "replace"))
    ]
    candidates = with_degrees or list(_CODE_PAGES)
    if len(candidates) == 1:
        return candidates[0]

    import chardet  # slow to import, and most logs do not need it

    detected = chardet.detect(
        sample, include_encodings=candidates, no_match_encoding=candidates[0], compat_names=False
    )
    for page in candidates:
        if codecs.lookup(page) == codecs.lookup(detected["encoding"] or page):
            return page
    return candidates[0]
