"""Writes docs/warnings.md from the table of codes: `python -m tests.project.warning_reference`."""

from pathlib import Path

from anchorlog.assessment.codes import CODES, Severity

PAGE = Path(__file__).parents[2] / "docs/warnings.md"

INTRODUCTION = """\
# Verdicts and warnings

<!-- Written by `python -m tests.project.warning_reference`. -->

A job has one verdict, and its warnings decide it. Each warning has a code, and each code has a class.

| verdict | colour | when | exit status |
|---|---|---|---|
| `met` | green | there are only notes, and conditions that the engineer has accepted | 0 |
| `conditional` | amber | something is still to do or to confirm | 0, or 3 with `--strict` |
| `not_established` | red | a blocker puts the input in doubt | 3 |
| `not_met` | red | a blocker shows that something falls short | 3 |

Say that a Danish job has only a crane scale's peak loads. It is amber, with the condition `creep_not_checked`. Either
the crew tests again with holds, or the engineer takes the condition on in the job file:

```text
[[accepted]]
code = "creep_not_checked"
reason = "Agreed with the building authority on 2 June"
by = "The responsible engineer"
```

The job is then green, and the report prints the condition above the signature. Accepting a blocker changes nothing.

`plan` judges the anchors and the wind limits, and `vibration --job` the stands. `report` judges all of it.

A fault in a stand's record is a blocker only where it leaves a part of the stand's time unproved. Where another record
covers that time, it is a note.
"""

HEADINGS = {
    Severity.SHORT: "Blockers: not met",
    Severity.DOUBT: "Blockers: not established",
    Severity.CONDITION: "Conditions",
    Severity.NOTE: "Notes",
}


def text():
    sections = []
    for severity, heading in HEADINGS.items():
        rows = [f"| `{name}` | {code.meaning} |\n" for name, code in sorted(CODES.items()) if code.severity is severity]
        sections.append(f"## {heading}\n\n| code | meaning |\n|---|---|\n{''.join(rows)}")
    return "\n".join([INTRODUCTION, *sections])


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8", newline="\n")
