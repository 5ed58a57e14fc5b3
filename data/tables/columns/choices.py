"""What the user says about one table with `--column` and `--ignore`, and what is left to ask."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ...common.errors import InputError, in_file, listed, quoted
from ..headings.words import in_brackets, usual_role
from ..sheets.sheet import Column
from .contents import words_in
from .questions import Answer, Question
from .roles import Roles, called, headings_of, without

LOAD_ROLES = ("demand", "pickup", "capacity")  # these may name a load: `demand.volume`


@dataclass
class Choices:
    """Questions are gathered in `questions`, which the tables of a problem share."""

    table: str  # as options call it: stops, fleet, depots or legs
    title: str = ""  # as messages call it
    stated: Mapping[str, str] = field(default_factory=dict)  # each role as written, to its heading
    ignore: Sequence[str] = ()
    kept: Collection[str] = ()  # the roles from a mapping, whose column may be empty today
    questions: list[Question] = field(default_factory=list)
    elsewhere: Sequence[Column] = ()  # the columns of the other tables

    def ignored(self, columns: Sequence[Column]) -> list[Column]:
        scope = f"{self.table}."
        return called(columns, *(heading.removeprefix(scope) for heading in self.ignore))

    def roles(self, columns: Sequence[Column], known: Mapping[str, str]) -> Roles:
        """Return the columns to which the user gave a role."""
        roles: Roles = {}
        with in_file(self.title):
            for name, heading in self.stated.items():
                role, column = stated_role(name, known), _only_column(columns, heading)
                if role in roles and roles[role].cells is not column.cells:
                    raise InputError(f"--column gives the role {role} twice")
                if not without([column], self.ignored(columns)):
                    raise InputError(
                        f"the column {quoted(heading)} is named by both --column and --ignore"
                    )
                if any(column.cells):
                    roles[role] = column._replace(stated_as=name)
                elif name not in self.kept:
                    raise InputError(f"--column: the column {quoted(heading)} is empty")
        return roles

    def stating(self, role: str, column: Column | None) -> Answer:
        """Return the option that gives a column its role. Capitals in a role mark a placeholder."""
        prefix = "" if self.table == "stops" else f"{self.table}."
        value = f"{prefix}{role}={_as_typed(column) if column else 'HEADING'}"
        is_open = column is None or any(word in role for word in ("ROLE", "(UNIT)", "(WORD)"))
        return Answer("--column", value, is_open)

    def is_shared(self, column: Column) -> bool:
        """Whether another table has a column of the same heading."""
        return bool(called(self.elsewhere, column.heading))

    def ignoring(self, column: Column) -> Answer:
        """Return the option that leaves a column out, and none of the same name elsewhere."""
        scope = f"{self.table}." if self.is_shared(column) else ""
        return Answer("--ignore", scope + _as_typed(column))

    def how_to_ignore(self, column: Column) -> str:
        way = f"add {self.ignoring(column)}" if column.heading else "remove it"
        return f"to solve without it, {way}"

    def ask(self, text: str, *answers: Answer, stand_ins: Sequence[Answer] = ()) -> InputError:
        """Note a question. Raise the result where the table cannot be read on without an answer."""
        title = f"{self.title}: " if self.title else ""
        stand_ins = stand_ins or [answer for answer in answers if not answer.is_placeholder]
        self.questions.append(Question(title + text, answers, tuple(stand_ins)))
        return InputError(text)

    def ask_to_ignore(self, column: Column, fault: str) -> InputError:
        """`fault` completes a sentence that begins with the column."""
        text = f"the column {quoted(column.heading)} {fault}; {self.how_to_ignore(column)}"
        return self.ask(text, *([self.ignoring(column)] if column.heading else []))

    def ask_to_confirm(self, column: Column, role: str, guess: str) -> InputError:
        """`guess` says in words what the column would mean in this role."""
        answer = self.stating(role, column)
        return self.ask(
            f"the column {quoted(column.heading)} may {guess}. If it does, add {answer}; "
            f"{self.how_to_ignore(column)}",
            answer,
        )

    def ask_which(self, role: str, first: Column, second: Column) -> InputError:
        return self.ask(
            f"the columns {quoted(first.heading)} and {quoted(second.heading)} both give the "
            f"{role}, and only one can count; to use the first, add {self.ignoring(second)}",
            self.ignoring(second),
        )

    def stop_if_asked(self) -> None:
        """What follows would only find faults that come from the open questions."""
        if self.questions:
            raise InputError(self.questions[0].text)


def stated_role(name: str, known: Mapping[str, str]) -> str:
    """Return the role that `--column` names, without the unit or the words in its brackets."""
    plain = name.partition("(")[0]
    first, dot, load = plain.partition(".")
    if dot and usual_role(first, known) in LOAD_ROLES:
        return f"{usual_role(first, known)}.{load.strip()}"
    if role := usual_role(plain, known):
        return role
    roles = [role.replace(",", "") for role in dict.fromkeys(known.values())]
    raise InputError(f"--column: {quoted(name)} is not a role; these are: {listed(roles, 60)}")


def stated_words(column: Column) -> set[str]:
    """Return the words in the brackets of a stated role, as in `skip (cancelled, on hold)`."""
    return {word.casefold() for word in words_in(in_brackets(column.stated_as))}


def rows_with(column: Column, words: set[str]) -> list[bool]:
    """Tell for each row whether its cell is one of these words, which are in lower case."""
    parts = {cell: {word.casefold() for word in words_in(cell)} for cell in set(column.cells)}
    return [bool(parts[cell]) and parts[cell] <= words for cell in column.cells]


def _only_column(columns: Sequence[Column], heading: str) -> Column:
    if len(found := called(columns, heading)) > 1:
        raise InputError(f"--column: several columns are called {quoted(heading)}: rename one")
    if not found:
        others = headings_of((column for column in columns if column.heading), 30)
        raise InputError(f"--column: there is no column {quoted(heading)}, only {others}")
    return found[0]


def _as_typed(column: Column) -> str:
    return " ".join(column.heading[:100].split())
