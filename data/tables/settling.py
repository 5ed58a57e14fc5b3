"""Finding everything that is unsettled in a problem's tables, so that one run can name it all.

One open question often hides the next: the depot cannot be found until the demands are. So the
tables are read again with each suggested answer, until no new question comes up.
"""

from collections.abc import Callable, Iterable
from typing import Any

from ..common.errors import InputError
from .columns.questions import Answer, Question, Unsettled
from .options import TableOptions

MOST_READINGS = 30

type Reading[Result] = Callable[[TableOptions, dict[str, Any], list[Question]], Result]


def settled[Result](read: Reading[Result], table: TableOptions, fields: dict[str, Any]) -> Result:
    """Return what `read` does, unless it adds questions to the list that it is given.

    `fields` are the options that set a field of the instance, such as the capacity.
    """
    asked: list[Question] = []
    for _ in range(MOST_READINGS):
        questions: list[Question] = []
        try:
            result = read(table, fields, questions)
        except InputError as error:
            if not (asked or questions):
                raise
            if not questions:  # or else the fault may follow from them
                asked.append(Question(str(error)))
        if not (asked or questions):
            return result
        # A question that comes again in other words is known by its answers.
        new = [q for q in questions if not any(_is_same(q, other) for other in asked)]
        asked += dict.fromkeys(new)
        if not (stand_ins := [answer for question in new for answer in question.stand_ins]):
            break
        table, fields = _with_answers(table, fields, stand_ins)
    raise Unsettled(asked)


def _is_same(one: Question, other: Question) -> bool:
    return one.text == other.text or (bool(one.answers) and one.answers == other.answers)


def _with_answers(
    table: TableOptions, fields: dict[str, Any], answers: Iterable[Answer]
) -> tuple[TableOptions, dict[str, Any]]:
    for answer in answers:
        name = answer.flag.removeprefix("--").replace("-", "_")
        if name in ("column", "ignore"):
            table = table.with_choices([answer])
        elif name in TableOptions._fields:
            table = table._replace(**{name: answer.value})  # type: ignore[arg-type]
        else:
            fields = fields | {name: answer.value}
    return table, fields
