"""Many subjects' warnings, each once with the subjects that it is for, so that 300 points do not give 300 lines."""

from collections.abc import Iterable
from dataclasses import replace

from anchorlog.printing import some_of
from anchorlog.results import Notice

_WORDINGS_SHOWN = 3


def digest(subjects: Iterable[tuple[str, list[Notice]]], every: str | None = None) -> list[Notice]:
    """`every` names them all, where a warning is for each of several."""
    names_by_kind: dict[tuple[object, ...], dict[Notice, list[str]]] = {}
    count = 0
    for name, notices in subjects:
        count += 1
        for notice in notices:
            # Only figures may differ within a kind: another pin or another reason needs a line of its own.
            kind = (notice.code, *(notice.values.get(key) for key in ("pin", "why", "excused")))
            names_by_kind.setdefault(kind, {}).setdefault(notice, []).append(name)
    lines = []
    for wordings in names_by_kind.values():
        if len(wordings) > _WORDINGS_SHOWN:
            first, *rest = wordings
            likewise = (
                f"Likewise, each with its own figures: {some_of([name for one in rest for name in wordings[one]])}."
            )
            lines.append(replace(first, message=f"{some_of(wordings[first])}: {first.message} {likewise}"))
            continue
        for notice, names in wordings.items():
            lines.append(notice.about(every if every and len(names) == count > 1 else some_of(names)))
    return lines
