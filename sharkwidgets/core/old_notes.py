"""Saved files and scripts from before notes had codes hold only words, which are made into notes as they come in.

This is the one place that reads a note's words. They are those of released versions, and can no longer change.
"""

import re
from collections.abc import Mapping

from .errors import IN_PYTHON
from .notes import Note, record


def as_note(said: str) -> Note:
    """Words that came as plain text: a user's own, or those in a file or script from before notes had codes."""
    if isinstance(said, Note):
        return said
    text, _, in_python = str(said).partition(IN_PYTHON)
    return record("given_as_text", text, in_python)


def of_a_table(words: str) -> Note:
    note = as_note(words)
    if words.startswith("Dates such as"):
        return note.changed(code="unsure_dates")
    if words.startswith("Used "):
        return note.changed(code="rows_left_out")
    named = re.match(r"""Column (['"])(.*?)\1 has """, words)
    return note.changed(column=named[2]) if named else note


def with_codes(notes: Mapping[str, str]) -> dict[str, str]:
    coded = {}
    for key, note in notes.items():
        if key.endswith(" outdated") and (found := re.match(r"(The .+ is still in (.+)), where the life", note)):
            brief, measure = found.groups()
            key = f"{key} {measure}"
            note = as_note(note).changed(code="mixed_lengths", kind="conflict", brief=f"{brief}.", leads=True)
        elif not isinstance(note, Note) and re.fullmatch(
            r"The \w+ fit comes with [\d,]+ draws for its uncertainty\.", note
        ):
            note = as_note(note).changed(code="linked_with_draws")
        coded[key] = note
    return coded
