"""The form for one table: its fields, what was typed into them, and the changes that this comes to.

A form carries the texts that it showed. Only what differs from them is written, and only if the file still has them.
"""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from anchorlog.assessment.codes import CODES, Severity
from anchorlog.errors import AnchorlogError
from anchorlog.job import values
from anchorlog.job.editing import Change, table_at
from anchorlog.job.load import all_pins
from anchorlog.job.schema import KeyProblem, Nesting, Trail, keys_of
from anchorlog.job.values import Shape
from anchorlog.web.desk import Desk, State
from anchorlog.web.fields import Field, field_of, text_of, value_of
from anchorlog.web.folders import OutsideFolders
from anchorlog.web.targets import Target, target_at

NEW_NAME = "(name)"  # the field for the name in a new table's heading
_OF_A_SERIES = ("pin", "angle", "date", "instrument", "calibrated")  # not the zone, where a slip would go unseen
_UNKNOWN_KEY = "This key is not known here. Empty it to take it out."


@dataclass
class _Slot:
    """A field, and the key that it is for."""

    field: Field  # with the file's text
    trail: Trail
    key: str
    reader: values.Shaped | None


@dataclass
class Form:
    """For a list as its target, it makes a new member."""

    desk: Desk
    target: Target
    typed: dict[str, str] = field(default_factory=dict)  # only what differs from the file
    problem: str = ""  # that belongs to no field
    slots: dict[str, _Slot] = field(default_factory=dict)

    def __post_init__(self) -> None:
        target = self.target
        if target.is_list and target.nesting is Nesting.BY_NAME:
            name = Field(NEW_NAME, "Name", help=f"A short one, by which the job refers to this {target.noun}.")
            self.slots[NEW_NAME] = _Slot(replace(name, required=True), (), NEW_NAME, values.shaped(values.name))
        keys = keys_of(target.kind)
        for key in [*(key for key, item in keys.items() if "reader" in item.metadata), *(target.table.keys() - keys)]:
            self._add(key, target, key, own=True)

    @property
    def fields(self) -> list[Field]:
        """One that was typed into, or has a problem, is never folded away."""
        return [
            replace(
                slot.field,
                text=self.typed.get(name, slot.field.text),
                rare=slot.field.rare and not (name in self.typed or slot.field.problem),
            )
            for name, slot in self.slots.items()
        ]

    @property
    def shown(self) -> dict[str, str]:
        return {name: slot.field.text for name, slot in self.slots.items()}

    @property
    def problems(self) -> dict[str, str]:
        return {name: slot.field.problem for name, slot in self.slots.items() if slot.field.problem}

    @property
    def is_sound(self) -> bool:
        return not self.problem and not self.problems

    @property
    def own_trail(self) -> Trail:
        target = self.target
        if not target.is_list:
            return target.trail
        if target.nesting is Nesting.LISTED:
            return (*target.trail, len(target.members))
        return (*target.trail, " ".join(self.typed.get(NEW_NAME, "").split()))

    def first_guesses(self) -> dict[str, str]:
        """For a new member: the job's only pin type, and what a test usually shares with the one before it."""
        if not self.target.is_list:
            return {}
        guesses = {}
        if self.target.key in ("points", "tests") and len(pins := self._names("pin")) == 1 and not self.target.file:
            guesses["pin"] = next(iter(pins))
        if self.target.key == "tests" and self.target.members:
            before = Form(self.desk, self.target.members[-1]).shown
            guesses |= {key: before[key] for key in _OF_A_SERIES if before[key]}
        return guesses

    def borrow(self, name: str) -> None:
        """Take in a key of another table, which this one has turned out to need. `name` is its trail in JSON."""
        try:
            *trail, key = json.loads(name)
        except (ValueError, TypeError):
            return
        other = target_at(self.target.document, self.target.file, trail)
        if not other.is_list and isinstance(key, str) and key in keys_of(other.kind):
            self._add(name, other, key, own=False)

    def changes(self) -> list[Change]:
        """Every field that cannot be read gets its problem."""
        own = self.own_trail
        tables: dict[Trail, dict[str, Any]] = {own: {}} if self.target.is_list else {}
        for name, slot in self.slots.items():
            if name in self.typed or (slot.field.required and not slot.field.text):
                value = self._value(slot, self.typed.get(name, ""))
                if name != NEW_NAME:
                    tables.setdefault(slot.trail or own, {})[slot.key] = value
        if NEW_NAME in self.slots and table_at(self.target.document.tables, own) is not None:
            self.slots[NEW_NAME].field.problem = "Another has that name already."
        if self.target.is_list and self.target.key == "tests" and tables[own].get("load"):
            tables[own] |= self._size_of_pin(tables[own])
        return [Change(trail, keys) for trail, keys in tables.items()]

    def _size_of_pin(self, test: dict[str, Any]) -> dict[str, str]:
        """A new test records its pin's size, so that it cannot prove a smaller pin if the type is changed later."""
        job = self.desk.last_job
        pin = all_pins(job).get(test.get("pin") or "") if job else None
        sizes_mm = {"diameter": pin.diameter_mm, "depth": pin.depth_mm} if pin else {}
        return {key: f"{size_mm:g} mm" for key, size_mm in sizes_mm.items() if size_mm and not test.get(key)}

    def attempt(self, changes: list[Change]) -> State | None:
        """What the job would come to, or None if the changes are not fit to be saved."""
        try:
            outcome = self.desk.trial(self.target.document, changes)
        except OutsideFolders as error:
            slot = next(slot for slot in self.slots.values() if slot.field.shape is Shape.FILE)  # a table has but one
            slot.field.problem = str(error)
            return None
        # A job with faults in several tables can only be mended one table at a time.
        if outcome.problem and (self.desk.state().plan or self._is_own(outcome.problem, changes)):
            self.place(outcome.problem)
            return None
        return outcome

    def place(self, problem: Exception) -> None:
        """Put an error at its field, which is borrowed if it belongs to another table."""
        self.problem = str(problem)
        if not isinstance(problem, KeyProblem) or problem.place.file != self.target.document.path:
            return
        name = problem.key
        if problem.place.trail == self.own_trail:
            self.problem = problem.problem
        elif problem.place.trail and problem.key:
            name = json.dumps([*problem.place.trail, problem.key])
            self.borrow(name)
        else:
            return
        if name in self.slots:
            self.problem, self.slots[name].field.problem = "", problem.problem

    def _is_own(self, problem: Exception, changes: list[Change]) -> bool:
        return (
            isinstance(problem, KeyProblem)
            and problem.place.file == self.target.document.path
            and any(change.trail == problem.place.trail and not change.remove for change in changes)
        )

    def _value(self, slot: _Slot, text: str) -> Any:
        try:
            if slot.reader is None and text.strip():
                raise AnchorlogError(_UNKNOWN_KEY)
            value = slot.reader and value_of(text, slot.reader)
            if slot.reader and value is not None:
                slot.reader(value)
            elif slot.field.required:
                raise AnchorlogError("Fill this in.")
        except AnchorlogError as error:
            slot.field.problem = str(error)
            return None
        return value

    def _add(self, name: str, target: Target, key: str, own: bool) -> None:
        item, value = keys_of(target.kind).get(key), target.table.get(key)
        if item is None:
            self.slots[name] = _Slot(Field(name, key, text_of(value), _UNKNOWN_KEY), (), key, None)
        elif "reader" in item.metadata:
            one = field_of(name, key, item, value)
            one.choices = one.choices or self._names(key)
            if one.shape is Shape.FILE and not target.file:
                one.suggestions = [self.desk.folders.as_written(path) for path in self.desk.folders.files()]
            if not own:
                one.label, one.rare = f"{target.title}: {one.label.lower()}", False
            # A choice among nothing is no use until there is something.
            one.rare = one.rare or (key in ("zone", "stage") and not one.choices and value is None and own)
            self.slots[name] = _Slot(one, () if own else target.trail, key, values.shaped(item.metadata["reader"]))

    def _names(self, key: str) -> dict[str, str]:
        """For a key that refers to something else in the job."""
        tables, job = self.target.document.tables, self.desk.last_job
        if key == "code":
            conditions = sorted(code for code, one in CODES.items() if one.severity is Severity.CONDITION)
            return {code: f"{code}: {CODES[code].meaning}" for code in conditions}
        names: list[Any] = []
        if key == "pin" and job:
            names = list(all_pins(job))
        elif key == "zone" and job:
            names = list(job.zones)
        elif key == "stage" and isinstance(tables.get("stages"), list):
            names = [table_at(stage, ("name",)) for stage in tables["stages"]]
        return {str(name): str(name) for name in names if name}


def submitted(desk: Desk, target: Target, shown: dict[str, str], typed: dict[str, str]) -> Form:
    """The form as it came back. It has a problem if the file no longer says what it showed."""

    def built(target: Target) -> Form:
        form = Form(desk, target)
        for name in shown.keys() - form.slots.keys():
            form.borrow(name)
        return form

    def is_as_shown(target: Target) -> bool:
        keys = keys_of(target.kind)
        return all(
            text_of(target.table.get(key), values.shaped(item.metadata["reader"])) == shown.get(key, "")
            for key, item in keys.items()
            if "reader" in item.metadata
        )

    is_member = target.parent is not target
    if is_member and target.nesting is Nesting.LISTED and not is_as_shown(target):  # others were put in or taken out
        target = next(filter(is_as_shown, target.parent.members), target)
    if is_member and table_at(target.document.tables, target.trail) is None:
        form = built(target.parent)
        form.typed = {NEW_NAME: str(target.trail[-1])} | {name: text for name, text in typed.items() if text}
        form.problem = f"This {target.noun} has been taken out of the file meanwhile. Save again to put it back."
        return form
    form = built(target)
    for name, slot in form.slots.items():
        before = replace(slot.field, text=shown.get(name, ""))
        if before.differs(typed.get(name, before.text)):
            form.typed[name] = typed[name]
        if before.differs(slot.field.text):
            slot.field.problem = (
                f"The file now has: {slot.field.text or 'nothing'}. It had: {before.text or 'nothing'}."
            )
            form.problem = (
                "This was changed in the file meanwhile, so nothing was saved. What you typed is still here, over "
                "the file's new values. Check it, and save again."
            )
    return form
