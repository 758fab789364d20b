"""Users' files: size limits, encodings, safe XML, and errors that name the file."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from windopt.errors import InputError, note
from windopt.journal import enter

MAX_TABLE_MB = 500
MAX_DOCUMENT_MB = 20
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_UTF16_ZEROS = 0.7  # Latin text in UTF-16 has a zero in at least this share of its high bytes
_GZIP = b"\x1f\x8b"
_file: ContextVar[Path | None] = ContextVar("file", default=None)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before any InputError raised within."""
    token = _file.set(place if isinstance(place, Path) else _file.get())
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    finally:
        _file.reset(token)


def remark(text: str) -> None:
    """Give a note on the file that is being read. `text` goes on from the file's name."""
    note(_about_file(text), folder=_folder())


def understood(text: str) -> None:
    """Record how the file that is being read was understood, for `windopt check`."""
    enter(_about_file(text), is_note=False, folder=_folder())


def _folder() -> str:
    path = _file.get()
    return str(path).removesuffix(path.name) if path else ""


def listed(names: list[str], most: int) -> str:
    """Join the first few names, and count the rest."""
    text = ", ".join(names[:most])
    if len(names) > most:
        text += f" and {len(names) - most} more"
    return text


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}s" if count > 1 else f"{count} {noun}"


def _about_file(text: str) -> str:
    path = _file.get()
    return f"{path}: {text}" if path else text[0].upper() + text[1:]


def suffix_of(path: Path) -> str:
    """Return a file's ending in lower case, less any .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def current_suffix() -> str:
    """Return the ending of the file that is being read."""
    return suffix_of(_file.get() or Path())


def require_file(path: Path) -> None:
    """Raise an error unless a file exists."""
    if not path.is_file():
        raise InputError("There is no such file; check the path.")


def read_bytes(path: Path, limit_mb: float) -> bytes:
    """Return a file's content, unless it is too large. A gzipped file is unpacked."""
    try:
        require_file(path)
        if path.stat().st_size > limit_mb * 1e6:
            raise InputError(f"The file is larger than the limit of {limit_mb:g} MB.")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None
    return _unpacked(data, limit_mb) if data.startswith(_GZIP) else data


def _unpacked(data: bytes, limit_mb: float) -> bytes:
    """Unpack gzip data. Its size is measured first, so that it cannot fill the memory."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            if file.seek(int(limit_mb * 1e6) + 1) > limit_mb * 1e6:
                raise InputError(f"It unpacks to more than the limit of {limit_mb:g} MB.")
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error):
        raise InputError("This gzip file is damaged or cut short; fetch it again.") from None


def read_text(path: Path, limit_mb: float = MAX_DOCUMENT_MB) -> str:
    """Return a file's text, whichever way it was encoded, with plain line ends."""
    text = _decode(read_bytes(path, limit_mb))
    if "\0" in text[:4096]:
        raise InputError("This is not a text file; check the path, or export it as text.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    for zeros, encoding in (data[1:200:2], "utf-16-le"), (data[:200:2], "utf-16-be"):
        if zeros.count(0) > _UTF16_ZEROS * len(zeros):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Digits and separators are the same in every code page, so only a label can be misread.
        return data.decode("cp1252", errors="replace")


def read_xml(path: Path) -> Element:
    """Parse XML, refusing entities. Tags and attribute names come back in lower case."""
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", read_text(path))
    try:
        root: Element = ElementTree.fromstring(text)
    except ParseError as error:
        raise InputError(f"This is not well-formed XML ({error}).") from None
    except DefusedXmlException:
        raise InputError("XML entities are not accepted; write their values out.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
        element.attrib = {name.lower(): value for name, value in element.attrib.items()}
    return root


def xml_number(element: Element, name: str) -> float:
    """Return the number in an element's attribute or child."""
    text = element.get(name.lower()) or element.findtext(f".//{name.lower()}")
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        found = "is missing" if text is None else f"is {text!r}"
        raise InputError(f"In <{element.tag}>, {name} {found}; it must be a number.") from None


def is_yaml(path: Path) -> bool:
    """Return whether a file is named as YAML."""
    return suffix_of(path) in (".yaml", ".yml")


@contextmanager
def writing(place: Path) -> Iterator[None]:
    """Turn a failure to write, such as a full disk, into a clear error."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{place} cannot be written: {error.strerror or error}. What was there is unchanged."
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that it is never half written."""
    draft = path.with_name(f".{path.name}.draft")
    with writing(path):
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Like `write_bytes`, for text."""
    write_bytes(path, text.encode())


def is_draft(path: Path) -> bool:
    """Return whether something is left over from a write that was cut short."""
    return path.name.startswith(".") and path.suffix == ".draft"
