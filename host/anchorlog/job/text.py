"""A job file's bytes as TOML, whichever editor saved them."""

import codecs
import locale
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from anchorlog.errors import AnchorlogError

LARGEST_BYTES = 2_000_000

_CURLY = str.maketrans(dict.fromkeys("“”„‟«»″", '"') | {"\u00a0": " ", "\u202f": " ", "−": "-"})
_CURLY_SINGLE = str.maketrans(dict.fromkeys("‘’‚", "'"))
_FILE_VALUE = re.compile(r'(\b(?:file|font)[ \t]*=[ \t]*["“”„])([^"“”\n]*)')
_MEANT_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}")
_MOST_DOTS = 2500  # tomllib takes quadratic time over the dots in a key

_HINTS = [
    (r"[“”„‘’«»]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r"\\", "Write / in place of a backslash, or put the text between single quotes."),
    (r"=\s*-?\d+,\d+\s*(#|$)", "Write a number with a decimal point, such as 1.2."),
    (r"=\s*\d{4}-\d\d-\d\d[T ]\d", "Write a date and time with its seconds: 2027-06-12T19:00:00."),
    (r"=\s*\d{1,2}[-./]\d{1,2}[-./]\d{2,4}\s*(#|$)", "Write a date as year-month-day: 2027-06-12."),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in small letters."),
    (r"=\s*[^\s\"'\[{]*\s*[^\W\d_]", 'Put text, and a number with its unit, between quotes: "16 kN".'),
    (r"^\s*\[.*[^\w.\[\]\s\"-]|^\s*\[.*(\w \w|[^\x00-\x7f])", 'Put such a name between quotes: [pins."long pin"].'),
]


@dataclass(frozen=True)
class TomlFile:
    text: str  # with a word processor's slips undone, so that it is TOML
    tables: dict[str, Any]


def read_toml(path: Path) -> dict[str, Any]:
    return read_toml_file(path).tables


def read_toml_file(path: Path) -> TomlFile:
    text = _FILE_VALUE.sub(_forward_slashes, _decode(path))
    if any(part.count(".") > _MOST_DOTS for part in re.split(r"[=,\n]", text)):
        raise AnchorlogError(f"{path.name} is not a job file: it is nested too deeply. Start one with `anchorlog new`.")
    try:
        try:
            return TomlFile(text, tomllib.loads(text))
        except tomllib.TOMLDecodeError:
            text = "\n".join(_straightened(line) for line in text.split("\n"))
            return TomlFile(text, tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise AnchorlogError(_syntax_message(path, text, str(error))) from None
    except (RecursionError, ValueError):
        raise AnchorlogError(
            f"{path.name} holds a number or a list far too large for a job file. Start one with `anchorlog new`."
        ) from None


def _decode(path: Path) -> str:
    if not path.is_file():
        raise AnchorlogError(f"{path}: there is no such job file. Check the name, or start one with `anchorlog new`.")
    try:
        with path.open("rb") as stream:
            data = stream.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise AnchorlogError(f"{path} cannot be read: {error.strerror}. Check who may open it.") from None
    if len(data) > LARGEST_BYTES:
        raise AnchorlogError(
            f"{path.name} is over {LARGEST_BYTES // 10**6} MB, too large for a job file. "
            "Keep long lists of forces in a table, named under [[reactions]]."
        )
    text = _text(data)
    if "\0" in text or text.startswith("{\\rtf"):
        raise AnchorlogError(f"{path.name} is not plain text. Give a job file: `anchorlog new` writes one.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _text(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if len(data) > 1 and 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    # What Notepad calls ANSI is this computer's code page, or most likely the western one.
    for encoding in ("utf-8", locale.getencoding()):
        try:
            return data.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
    return data.decode("cp1252", "replace")


def _forward_slashes(match: re.Match[str]) -> str:
    """TOML would read the \\n in "tests\\north.csv" as a new line."""
    meant_as_toml = "\\" not in _MEANT_ESCAPE.sub("", match[2])
    return match[0] if meant_as_toml else match[1] + match[2].replace("\\", "/")


def _straightened(line: str) -> str:
    """The line with a word processor's quotes and spaces undone, if only that makes it TOML."""
    if line.isascii():
        return line
    double = line.translate(_CURLY)
    for attempt in (line, double, double.translate(_CURLY_SINGLE)):
        try:
            tomllib.loads(attempt)
        except tomllib.TOMLDecodeError:
            continue
        return attempt
    return line


def _syntax_message(path: Path, text: str, problem: str) -> str:
    found = re.search(r"\(at line (\d+),", problem)
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:120]
    if re.search("overwrite|twice|Duplicate", problem):
        hint = "It is given twice. Remove one, or put the missing heading between them."
    else:
        general = 'A line is a [heading], a # comment, or key = "value"; check its quotes and brackets.'
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), general)
    return f"{path.name}, line {number}: `{line}` cannot be read. {hint}"
