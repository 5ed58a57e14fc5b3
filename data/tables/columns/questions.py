"""What a reader cannot settle alone, and the options with which the user settles it."""

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from ...common.errors import InputError


class Answer(NamedTuple):
    """An option of the command line, with its value."""

    flag: str
    value: str
    is_placeholder: bool = False  # the value has a word in capitals that the user must replace

    def __str__(self) -> str:
        return f"{self.flag} {shlex.quote(self.value)}"


class Question(NamedTuple):
    """`answers` go into the corrected command. There are none if only editing a table helps.

    `stand_ins` replace them while the tables are read again to find further questions.
    """

    text: str
    answers: tuple[Answer, ...] = ()
    stand_ins: tuple[Answer, ...] = ()


class Unsettled(InputError):
    """Everything that is unsettled in a problem's tables."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = list(questions)
        super().__init__("\n".join(self.lines))
        self.names_file = True

    def __reduce__(self) -> tuple[type, tuple[list[Question]]]:
        return type(self), (self.questions,)

    @property
    def lines(self) -> list[str]:
        texts = [question.text for question in self.questions]
        if len(texts) == 1:
            return texts
        return [f"{len(texts)} things are unsettled.", *(f"- {text}" for text in texts)]

    @property
    def answers(self) -> list[Answer]:
        """A later answer that adds a unit to a role replaces the one without it."""
        answers = (answer for question in self.questions for answer in question.answers)
        return list({(a.flag, re.sub(r" \(.*\)=", "=", a.value)): a for a in answers}.values())
