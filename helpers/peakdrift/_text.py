"""The text of a small file, in whichever encoding an editor, a shell or a spreadsheet left it."""

import codecs
import re
from contextlib import suppress

from peakdrift._base import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_KANA_OR_KANJI = r"[\u3000-\u30ff\u4e00-\u9fff]"
_HALF_WIDTH_OR_PRIVATE = r"[\uff61-\uff9f\ue000-\uf8ff]"


def decoded(data: bytes, what: str) -> str:
    """UTF-8, UTF-16, Shift-JIS or Windows-1252 as text. `what` names the file in an error."""
    for encoding in _candidates(data):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError(f"{what} is not text in an encoding that can be recognised: save it as UTF-8")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, if the data begin with one."""
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _candidates(data: bytes) -> list[str]:
    if marked := marked_encoding(data):
        return [marked]
    if b"\0" in data:
        return ["utf-16-le" if data[1::2].count(0) >= data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp932"] if _looks_japanese(data) else ["utf-8", "cp1252", "cp932"]


def _looks_japanese(data: bytes) -> bool:
    """Whether Shift-JIS makes more sense of the bytes than Windows-1252 does.

    An accented letter often decodes as Shift-JIS too, but then as a half-width kana, or as a lone
    kanji that has swallowed the next letter of a Latin word.
    """
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return False
    if re.search(f"{_KANA_OR_KANJI}{{2}}", text):
        return True
    lone = rf"(?<![A-Za-z])(?:{_KANA_OR_KANJI}|[\u0391-\u03c9])"
    early = any(c.encode("cp932")[0] < 0xA0 for c in re.findall(lone, text))
    return early and not re.search(_HALF_WIDTH_OR_PRIVATE, text)
