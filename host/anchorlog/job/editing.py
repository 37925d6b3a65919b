"""Changes a job or structure file, and leaves its comments, its order and all its other lines as they are.

tomlkit edits only the lines of the one table: given a whole file, it would gather [[points]] that stand apart, and
take a heading's comment for part of the table above. Whatever is written is first read back and compared.
"""

import copy
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from anchorlog.errors import AnchorlogError
from anchorlog.job.schema import Trail


@dataclass(frozen=True)
class Change:
    """To the table at `trail`, which is made if it is not there. A value of None takes its key out."""

    trail: Trail
    values: Mapping[str, Any] = field(default_factory=dict)
    remove: bool = False  # the whole table


@dataclass
class _Part:
    """A heading with its keys, and the comments and blank lines that follow them."""

    trail: Trail
    heading: str = ""
    body: str = ""
    tail: str = ""


def table_at(given: Any, trail: Trail) -> Any:
    """What stands there, or None."""
    for step in trail:
        if isinstance(step, int):
            given = given[step] if isinstance(given, list) and 0 <= step < len(given) else None
        else:
            given = given.get(step) if isinstance(given, dict) else None
    return given


def changed(given: dict[str, Any], changes: Sequence[Change]) -> dict[str, Any]:
    """TOML that is read already, with the changes."""
    given = copy.deepcopy(given)
    for change in changes:
        _apply(given, change)
    return given


def changed_text(text: str, changes: Sequence[Change]) -> str:
    """The file's text with the changes."""
    for change in changes:
        text = _edited(text, change)
    return text


def _edited(text: str, change: Change) -> str:
    wanted = _without_empty(changed(tomllib.loads(text), [change]))
    for edit in (_edit_part, _edit_whole):  # the second is for tables written inline or with dotted keys
        with suppress(ValueError, TOMLKitError):
            edited = edit(text, change)
            if _without_empty(tomllib.loads(edited)) == wanted:
                return edited
    raise AnchorlogError("The file is laid out in a way that this change would spoil. Make it in an editor.")


def _without_empty(value: Any) -> Any:
    """A list of tables, or a table that only held others, goes from the text with its last member."""
    if isinstance(value, list):
        return [_without_empty(item) for item in value]
    if not isinstance(value, dict):
        return value
    inner = {key: _without_empty(item) for key, item in value.items()}
    return {key: item for key, item in inner.items() if item not in ({}, [])}


def _apply(table: Any, change: Change) -> None:
    parent = None
    for step, following in zip(change.trail, [*change.trail[1:], ""], strict=False):
        wanted = list if isinstance(following, int) else dict
        if isinstance(step, int) and step == len(table):
            table.append({})
        elif isinstance(step, str) and step not in table:
            table[step] = wanted()
        if not isinstance(table[step], wanted):
            raise AnchorlogError(f"What the file has under {step} is no table of the right kind. Mend it in an editor.")
        parent, table = table, table[step]
    if change.remove and parent is not None:
        del parent[change.trail[-1]]
    _set(table, change.values)


def _set(table: Any, values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        if value is not None:
            table[key] = value
        elif key in table:
            del table[key]


def _as_items(values: Mapping[str, Any]) -> dict[str, Any]:
    """tomlkit would give a table within a table a heading of its own."""
    items = dict(values)
    for key, value in values.items():
        if isinstance(value, dict):
            items[key] = tomlkit.inline_table()
            items[key].update(value)
    return items


def _edit_whole(text: str, change: Change) -> str:
    document = tomlkit.parse(text)
    _apply(document, Change(change.trail, _as_items(change.values), change.remove))
    return tomlkit.dumps(document)


def _edit_part(text: str, change: Change) -> str:
    parts, trail = _parts(text if text.endswith("\n") else text + "\n"), change.trail
    if change.remove:
        for part in (part for part in parts if part.trail[: len(trail)] == trail):
            part.heading, part.body, part.tail = "", "", part.tail.removeprefix("\n")
    else:
        own = next((part for part in parts if part.trail == trail), None) or _added(parts, trail)
        keys = tomlkit.parse(own.body)
        _set(keys, _as_items(change.values))
        own.body = tomlkit.dumps(keys)
    return "".join(part.heading + part.body + part.tail for part in parts)


def _added(parts: list[_Part], trail: Trail) -> _Part:
    """A new table goes after the last of its nearest kin, or else at the end."""
    name = tomlkit.key([step for step in trail if isinstance(step, str)]).as_string()
    new = _Part(trail, f"\n[[{name}]]\n" if isinstance(trail[-1], int) else f"\n[{name}]\n")
    for length in range(len(trail) - 1, 0, -1):
        if kin := [number for number, part in enumerate(parts) if part.trail[:length] == trail[:length]]:
            new.tail, parts[kin[-1]].tail = parts[kin[-1]].tail, ""
            parts.insert(kin[-1] + 1, new)
            return new
    parts.append(new)
    return new


def _parts(text: str) -> list[_Part]:
    parts, lengths = [_Part(())], Counter[Trail]()
    for line in re.findall(r".*\n", text):
        part = parts[-1]
        if trail := _heading(line, lengths):
            parts.append(_Part(trail, line))
        elif line.strip()[:1] in ("", "#"):
            part.tail += line
        else:
            part.body, part.tail = part.body + part.tail + line, ""
    return parts


def _heading(line: str, lengths: Counter[Trail]) -> Trail:
    """Empty for a line that is none. `lengths` counts the entries of each list so far."""
    if not line.lstrip().startswith("["):
        return ()
    try:
        found: Any = tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return ()
    trail: Trail = ()
    while isinstance(found, dict) and found:
        ((step, found),) = found.items()
        trail += (step,)
        lengths[trail] += isinstance(found, list)
        if lengths[trail]:
            trail += (lengths[trail] - 1,)
    return trail
