"""A message that speaks of the job file, in the words of the forms."""

import re

from anchorlog.job.model import Job
from anchorlog.job.schema import keys_of
from anchorlog.web.fields import label_of

_TABLES = {key: item for key, item in keys_of(Job).items() if "nested" in item.metadata}
_KEYS = {key for item in _TABLES.values() for key in keys_of(item.metadata["kind"]) if "_" in key}


def in_form_words(message: object) -> str:
    """As in: state wind pressure under “Loads and wind”. Whatever is no heading or key of a job stays."""

    def heading(match: re.Match[str]) -> str:
        return f"“{label_of(match[1], _TABLES[match[1]])}”" if match[1] in _TABLES else match[0]

    text = re.sub(r"\[\[?(\w+)\]\]?", heading, str(message))
    return re.sub(r'(?<!")\b\w+_\w+\b', lambda word: word[0].replace("_", " ") if word[0] in _KEYS else word[0], text)
