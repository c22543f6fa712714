"""Where a text mentions a phone number or a phrase. No search takes longer than a few readings."""

import re
from collections.abc import Iterable, Iterator

Span = tuple[int, int]

# Shorter numbers could be a case's or a house's. The last nine digits do not vary with the prefix.
_FEWEST_DIGITS, _NATIONAL_DIGITS = 5, 9
_RUN_OF_DIGITS = re.compile(r"\d(?:[ ()./-]{0,3}\d)+")
_NUMBER_OR_LOOKALIKE = re.compile(
    r"""(?<![\w+])(?<!\d[.:])
    (?: \d{4}[-./]\d\d[-./]\d\d(?![-./]?\d) | \d\d?[-./]\d\d?[-./]\d{4}(?![-./]?\d)  # a date
      | [1-9]\d{0,2}\.\d{4,}(?!\.?\d)                                                # a position
      | (?P<number>
            \+\d(?:[ ()./-]{0,3}\d){6,14}
          | \(?0\d(?:[ ()./-]{0,3}\d){7,13}
          | \(?\d(?:[ ()-]{0,2}\d){8,14}
          | (?:1[-. ])?\(?\d{3}[-./) ]{1,2}\d{3}[-.]\d{4}
          | \d{2,4}(?:\.\d{2,4}){3,5} | \d{3}\.\d{3}\.\d{3}
          | \d{4}[ -]?\d{4} | \d{3}-\d{4}
        )(?!\w|[.:]\d)
    )""",
    re.VERBOSE,
)


class KnownNumbers:
    """Finds these numbers however they are punctuated, with or without their prefixes."""

    def __init__(self, numbers: Iterable[str]) -> None:
        digits = sorted({re.sub(r"\D", "", number).lstrip("0") for number in numbers}, key=len)
        self._prefixes = {
            each[-_NATIONAL_DIGITS:]: each[:-_NATIONAL_DIGITS]
            for each in digits
            if len(each) >= _FEWEST_DIGITS
        }
        self._lengths = {len(national) for national in self._prefixes}

    @property
    def clues(self) -> list[str]:
        """Patterns for SQL's LIKE, of which a mention is likely to match one."""
        ends = ((each[-3:], f"{each[-4:-2]}_{each[-2:]}") for each in self._prefixes)
        return sorted({clue for pair in ends for clue in pair})

    def spans(self, text: str) -> Iterator[Span]:
        for run in _RUN_OF_DIGITS.finditer(text):
            places = [place for place in range(*run.span()) if text[place].isdecimal()]
            digits = "".join(text[place] for place in places)
            for end, last in enumerate(places, 1):
                if text[last + 1 : last + 2].isdecimal():
                    continue
                for length in self._lengths:
                    if length <= end and (national := digits[end - length : end]) in self._prefixes:
                        yield from self._with_prefix(text, places, end - length, national, last + 1)

    def _with_prefix(
        self, text: str, places: list[int], first: int, national: str, end: int
    ) -> Iterator[Span]:
        prefix, earliest = self._prefixes[national], first
        while earliest and ((digit := text[places[earliest - 1]]) == "0" or prefix.endswith(digit)):
            prefix, earliest = prefix.removesuffix(digit), earliest - 1
        starts = (at for at in places[earliest : first + 1] if not text[at - 1 : at].isdecimal())
        # A short number at the end of a longer one is a coincidence.
        start = next(starts, places[first] if len(national) == _NATIONAL_DIGITS else None)
        if start is not None:
            opens = text[start - 1 : start] == "(" and ")" in text[start:end]
            yield start - (opens or text[start - 1 : start] == "+"), end


def any_numbers(text: str) -> Iterator[Span]:
    """Whatever is shaped like a phone number."""
    return (found.span() for found in _NUMBER_OR_LOOKALIKE.finditer(text) if found["number"])


def phrases_in(text: str, phrases: Iterable[str]) -> Iterator[Span]:
    """The phrases are `folded`, and count only as whole words."""
    text = folded(text)
    for phrase in phrases:
        start = text.find(phrase)
        while start >= 0:
            end = start + len(phrase)
            is_whole = not (text[start - 1 : start].isalnum() or text[end : end + 1].isalnum())
            if is_whole:
                yield start, end
            start = text.find(phrase, end if is_whole else start + 1)


def replaced(text: str, spans: Iterable[Span], mark: str) -> str:
    """Spans that overlap share one mark."""
    pieces, reached = [], 0
    for start, end in sorted(spans):
        if start >= reached:
            pieces += [text[reached:start], mark]
        reached = max(reached, end)
    return "".join(pieces) + text[reached:]


def folded(text: str) -> str:
    """In lower case, with every letter still in its place."""
    return text.replace("İ", "i").lower().replace("ς", "\N{GREEK SMALL LETTER SIGMA}")
