"""What a workbook's number format makes of a number: a time, an amount with a unit, or money."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property
from itertools import zip_longest
from typing import Self

from ...common.units import LENGTH_UNITS, LOAD_UNITS, TIME_UNITS

#: The formats that a workbook names by number alone. Of a date's, only its kind matters.
BUILT_IN = {
    **{1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 46: "[h]:mm:ss"},
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd hh:mm"),
}
TOKEN = re.compile(r'"[^"]*+"?|[\\_*].|\[[^]]*+]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
ELAPSED = re.compile(r"\[(h+|m+|s+)]", re.IGNORECASE)
CONDITION = re.compile(r"\[([<>=]++)\s*+(-?\d++(?:\.\d++)?)]")
DIGITS = ("0", "#", "?")
EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)  # as spreadsheets round


class NumberFormat:
    """A code such as `0.0 "h"`. Its sections are for positive numbers, negative ones and zero."""

    def __init__(self, code: str) -> None:
        sections: list[list[str]] = [[]]
        for token in TOKEN.findall(code[:255]):
            if token == ";":
                sections.append([])
            else:
                sections[-1].append(token)
        self._sections = [_Section(tokens) for tokens in sections[:3]]
        self.is_elapsed = any(map(ELAPSED.fullmatch, sections[0]))
        self.is_time = self.is_elapsed or self._sections[0].is_time
        self.least_digits = len(code) if re.fullmatch("00+", code) else 0

    def section_for(self, number: float) -> "_Section":
        if any(section.condition for section in self._sections):
            return next((each for each in self._sections if each.fits(number)), self._sections[-1])
        place = 0 if number > 0 else 1 if number < 0 else 2
        return self._sections[place if place < len(self._sections) else 0]

    def show(self, number: float) -> str:
        section = self.section_for(number)
        has_own_sign = section is not self._sections[0] and not section.condition
        return " ".join(("-" * (number < 0 and not has_own_sign) + section.show(number)).split())


class _Section:
    def __init__(self, tokens: list[str]) -> None:
        self.condition = next(filter(None, map(CONDITION.fullmatch, tokens)), None)
        places = [at for at, token in enumerate(tokens) if token.lower() in (*DIGITS, "general")]
        first, end = (places[0], places[-1] + 1) if places else (len(tokens),) * 2
        first -= first > 0 and tokens[first - 1] == "."
        self._thousands = 0  # each comma after the digits divides by a thousand
        while tokens[end + self._thousands :][:1] == [","]:
            self._thousands += 1
        self._before, self._body = "".join(map(_literal, tokens[:first])), tokens[first:end]
        self._after = "".join(map(_literal, tokens[end + self._thousands :]))
        self._percents = tokens.count("%")
        # Zeros after a time are fractions of a second, but letters after digits are a unit.
        self.is_time = any(token.lower() in tuple("ymdhs") for token in tokens[:first])

    def fits(self, number: float) -> bool:
        if not self.condition:
            return True
        bound = float(self.condition[2])
        return ("<" if number < bound else ">" if number > bound else "=") in self.condition[1]

    @cached_property
    def unit(self) -> str:
        """The words after the number, or a known unit before it."""
        before, after = (text.strip(" ().") for text in (self._before, self._after))
        if not self._body or self._percents:
            return ""
        if known := next(filter(_is_known_unit, (after, before)), ""):
            return known
        return after if any(map(str.isalpha, after)) and not self._thousands else ""

    def in_unit(self, number: float) -> float:
        """The format `0.0,"t"` shows 1500 as 1.5 t."""
        return number / 1000**self._thousands if self.unit else number

    def show(self, number: float) -> str:
        """Write the number without its sign."""
        scaled = Decimal(f"{abs(number):.15g}").scaleb(2 * self._percents - 3 * self._thousands)
        if any(token.lower() in ("general", "e+", "e-", "/") for token in self._body):
            return f"{self._before}{float(scaled):.15g}{self._after}"
        point = self._body.index(".") if "." in self._body else len(self._body)
        decimals = [token for token in self._body[point:] if token in DIGITS]
        rounded = scaled.quantize(Decimal(1).scaleb(-len(decimals)), context=EXACT)
        whole, _, fraction = f"{rounded:f}".partition(".")
        fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
        digits = _whole_part(whole, self._body[:point]) + (f".{fraction}" if fraction else "")
        return self._before + (digits if self._body else "") + self._after


class FormattedNumber(str):
    """A cell's number in full, which also knows how the workbook shows it."""

    __slots__ = ("_format", "_number", "unit")
    _format: NumberFormat
    _number: float
    unit: str

    @classmethod
    def of(cls, number: float, form: NumberFormat) -> Self:
        section = form.section_for(number)
        text = f"{section.in_unit(number):.15g}"
        cell = cls(text.zfill(form.least_digits) if text.isdecimal() else text)
        cell._format, cell._number, cell.unit = form, number, section.unit
        return cell

    @property
    def shown(self) -> str:
        return self._format.show(self._number)


def with_unit(cell: str) -> str:
    """Write out the unit that only the cell's format has, as in `1.5 h`."""
    return f"{cell} {cell.unit}" if isinstance(cell, FormattedNumber) and cell.unit else cell


def _is_known_unit(word: str) -> bool:
    return any(word.casefold() in units for units in (TIME_UNITS, LENGTH_UNITS, LOAD_UNITS))


def _whole_part(digits: str, tokens: list[str]) -> str:
    """Fill the places from the right, as in `000-0000`. The first takes all that are left."""
    least = tokens.count("0")
    digits = digits.lstrip("0").zfill(least)
    if "," in tokens:
        return f"{int(digits):,}" if digits else ""
    places = [at for at, token in enumerate(tokens) if token in DIGITS]
    texts = [*map(_literal, tokens)] or [digits]
    for place, digit in zip_longest(places[::-1], digits[::-1][: len(places)], fillvalue=""):
        texts[int(place)] = str(digit)
    return (digits[: -len(places)] if places else "") + "".join(texts)


def _literal(token: str) -> str:
    """Return the text that a token adds. `[$£-809]` is a currency, and `[Red]` adds nothing."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[*@":
        return ""
    return {'"': token.strip('"'), "\\": token[1:], "_": " "}.get(token[0], token)
