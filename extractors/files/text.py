"""The one way in which files are read: unpacked, decoded, and with one kind of line end."""

import bz2
import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from reasoning.errors import InputError

CHUNK = 1 << 20
#: Past the first number of bytes, a packed file may not grow by more than the second. Real RDF grows 10 to 100 times.
MAX_GROWTH = 64 << 20, 400
#: Of a task, a term file or a query, in characters.
MAX_TEXT = 128 << 20
PACKED_ENDINGS = (".gz", ".bz2", ".zip")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_IN_PAGE = re.compile(rb"""(?is)\s*<(?:!doctype html|html|head|!--).*?<meta[^>]*?charset\s*=\s*["']?([a-z0-9._-]+)""")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([A-Za-z0-9._-]+)["']""")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")


class TextError(Exception):
    """The reader adds the file's name."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line

    def about(self, name: object) -> InputError:
        return InputError(f"{name}{f':{self.line}' if self.line else ''}: {self}")


def plain_ending(path: Path) -> str:
    """Without that of the packing."""
    name = Path(path.name.lower())
    return (name.with_suffix("") if name.suffix in PACKED_ENDINGS else name).suffix


@contextmanager
def _unpacking(raw: IO[bytes]) -> Iterator[Any]:
    head = raw.peek(10)[:10] if isinstance(raw, io.BufferedReader) else b""
    with ExitStack() as stack:
        if head.startswith(b"PK\x03\x04"):
            archive = stack.enter_context(zipfile.ZipFile(raw))
            hidden = re.compile(r"(^|/)(\.|__MACOSX/)")
            files = [each for each in archive.infolist() if not each.is_dir() and not hidden.search(each.filename)]
            if any(each.filename == "[Content_Types].xml" or each.filename == "mimetype" for each in files):
                raise TextError(
                    "this is an office document. Save it as CSV or as plain text; a source may also be .xlsx."
                )
            if len(files) != 1:
                raise TextError(f"the archive holds {len(files)} files. Unpack it, and name the one you mean.")
            if files[0].flag_bits & 1:
                raise TextError("the archive is encrypted. Unpack it first.")
            yield stack.enter_context(archive.open(files[0]))
        elif head.startswith(b"\x1f\x8b"):
            yield gzip.GzipFile(fileobj=raw)
        else:
            yield bz2.BZ2File(raw) if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", head) else raw


def unpacked(raw: IO[bytes]) -> Iterator[bytes]:
    """A file on disk may be gzip, bzip2 or zip, whatever its name says."""
    size = 0
    try:
        with _unpacking(raw) as stream:
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if stream is not raw and size > max(MAX_GROWTH[0], MAX_GROWTH[1] * raw.tell()):
                    raise TextError(
                        f"it unpacks to more than {MAX_GROWTH[1]} times its size. If that is right, unpack it first."
                    )
                yield chunk
    except (EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError, OSError) as error:
        if isinstance(error, OSError) and error.errno:
            raise TextError(f"cannot be read: {error.strerror}") from None
        raise TextError("the compressed file is cut off or damaged") from None


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeError:
        return False
    return True


def _declared(head: bytes) -> str:
    """A page that was saved as UTF-8 may still name the encoding that it once had."""
    if found := _DECLARED.match(head):
        return found[1].decode()
    if (found := _IN_PAGE.match(head[:8192])) and not _is_utf8(head):
        return "cp1252" if found[1].lower() == b"iso-8859-1" else found[1].decode()
    return "utf-8"


def _encoding(head: bytes) -> str | None:
    """What the file says of itself, unless that is plain UTF-8."""
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
        return marked
    for name, start in (("utf-16-le", 1), ("utf-16-be", 0)):
        if len(head) > 1 and not any(head[start:16:2]) and all(head[1 - start : 16 : 2]):
            return name
    declared = _declared(head)
    try:
        name = codecs.lookup(declared).name
        b"a".decode(name, "ignore")
    except (LookupError, UnicodeError):
        raise TextError(f"the encoding {declared} is unknown", 1) from None
    # A declaration that can be read as ASCII is no UTF-16, whatever it says.
    return None if name in ("utf-8", "ascii") or name.startswith(("utf-16", "utf-32")) else name


def decoded(chunks: Iterator[bytes], keep_returns: bool = False, keep_bad_bytes: bool = False) -> Iterator[str]:
    """By its byte order mark, or what XML or HTML declares; else UTF-8, or Windows-1252 if none of it is UTF-8.

    With `keep_returns`, a file whose first line ends in a bare LF keeps its CRs: there they belong to literals.
    With `keep_bad_bytes`, a byte that is not UTF-8 becomes a lone surrogate.
    """
    chunk = next(chunks, b"")
    encoding, lines, is_guess = _encoding(chunk), 1, False
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    ends: io.IncrementalNewlineDecoder | None = None
    while True:
        try:
            if is_guess and (letter := _UTF8_LETTER.search(chunk)):
                raise UnicodeDecodeError("cp1252", chunk, *letter.span(), "this is UTF-8")
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            if encoding is None and chunk and not _UTF8_LETTER.search(chunk):
                chunk = decoder.getstate()[0] + chunk
                encoding, decoder, is_guess = "Windows-1252", codecs.getincrementaldecoder("cp1252")(), True
                continue
            if keep_bad_bytes and chunk and (is_guess or (encoding or "utf-8").startswith("utf-8")):
                decoder = codecs.getincrementaldecoder("utf-8")() if is_guess else decoder
                encoding, decoder.errors, is_guess = "utf-8", "surrogateescape", False
                continue
            line = lines + chunk.count(b"\n", 0, getattr(error, "start", 0))
            if not chunk:
                raise TextError("the file is cut off within a character", line) from None
            expected = (encoding or "utf-8").removesuffix("-sig").upper()
            raise TextError(f"this line is not {expected}, as the rest is. Save the file as UTF-8.", line) from None
        if encoding is None and not text.isascii():
            encoding = "utf-8"
        if "\0" in text and text.count("\0") > len(text) // 50:
            raise TextError("this is not a text file. Save it as UTF-8.")
        ends = ends or io.IncrementalNewlineDecoder(None, not (keep_returns and re.match(r"[^\r\n]*+\n", text)))
        text = ends.decode(text, final=not chunk)
        lines += text.count("\n")
        yield text
        if not chunk:
            return
        chunk = next(chunks, b"")


def joined(chunks: Iterator[str], most: int) -> str:
    pieces, size = [], 0
    for piece in chunks:
        pieces.append(piece)
        if (size := size + len(piece)) > most:
            raise TextError(f"it has more than {most >> 20:,} MB of text, which is the limit for this kind of file")
    return "".join(pieces)


def read_text(path: Path, most: int = MAX_TEXT) -> str:
    try:
        with path.open("rb") as raw:
            return joined(decoded(unpacked(raw)), most)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    except TextError as error:
        raise error.about(path) from None


def as_typed(argument: str) -> str:
    """Where the locale is not that of the terminal, Python hands over an argument's bytes undecoded."""
    if not re.search("[\udc80-\udcff]", argument):
        return argument
    try:
        return "".join(decoded(iter([argument.encode(errors="surrogateescape")])))
    except (TextError, UnicodeError):
        raise InputError(f"{argument!a} is not in an encoding that dllearn knows. Write it in UTF-8.") from None
