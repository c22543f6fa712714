"""An action, and how its typed arguments are read and completed."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from assistant.errors import RefusedError
from ui.actions.names import Named, named_in_full, named_in_part, with_part
from ui.look.ids import CUT, shape_of, short_id

# A case's number or a report's, as it might be typed: 1042, #1042, r12, "1042:".
_LIKE_AN_ID = re.compile(r"#?(R?\d+)[,.:;]?", re.IGNORECASE)
_MOST_LISTED = 8


class UnclearError(RefusedError):
    """What was typed is part of several names."""


@dataclass(frozen=True)
class Param:
    """One of `choices`; or else any one word; or, if `is_text`, all the rest of the line.

    For text, `choices` are only suggestions, and with `is_searched` they already fit what is typed.
    `synonyms` are accepted without being offered. `id_of` marks an id that can be left out,
    and says of what, as in "open case". With `is_name`, any clear part of a choice will do.
    """

    name: str
    choices: Callable[[], Iterable[str]] | None = None
    optional: bool = False
    is_text: bool = False
    is_searched: bool = False
    synonyms: Mapping[str, str] = field(default_factory=dict)
    id_of: str = ""
    is_name: bool = False

    def __str__(self) -> str:
        return f"[{self.name}]" if self.optional else self.name.upper()

    def offered(self) -> list[str]:
        return list(self.choices()) if self.choices else []

    def take(self, text: str, in_part: bool = True) -> tuple[str, str] | None:
        """This argument and what follows it, if the text starts with one."""
        if not text:
            return None
        if self.is_text:
            return text, ""
        word, _, rest = text.partition(" ")
        if self.choices is None:
            return word, rest.lstrip()
        spelled = self._spelled_out(text)
        named = self._named(text, in_part) if self.is_name else None
        # `Mercy West` is Mercy West Hospital, though another hospital is called Mercy.
        if named is None or (spelled and len(spelled[1]) <= len(named.rest)):
            return spelled
        if len(named.names) > 1:
            raise _unclear(text.removesuffix(named.rest).strip(), named.names)
        return named.names[0], named.rest

    def starting(self, text: str) -> list[str]:
        """The choices to offer for what has been typed so far."""
        offered = self.offered()
        if self.is_searched:
            return offered
        if self.id_of and text.strip(CUT) and not _starting(text, offered):
            return [id for id in offered if _starting(text.lstrip(CUT), [short_id(id).lstrip(CUT)])]
        return _starting(text, offered) or (with_part(text, self._names()) if self.is_name else [])

    def _names(self) -> list[str]:
        """Ids are left out, since 104 must never be taken for case 1042."""
        return [choice for choice in self.offered() if not _LIKE_AN_ID.fullmatch(choice)]

    def _named(self, text: str, in_part: bool) -> Named | None:
        names = self._names()
        whole, part = named_in_full(text, names), named_in_part(text, names)
        if whole is None:
            return part if in_part else None
        return part if part and len(part.rest) < len(whole.rest) else whole

    def _short_ids(self, ids: list[str]) -> dict[str, str]:
        """A long id may be typed as the lists show it, unless two look alike there."""
        shown = Counter(map(short_id, ids)) if self.id_of else {}
        clear = (id for id in ids if shown.get(short_id(id)) == 1)
        return {short_id(id).lstrip(CUT): id for id in clear}

    def _spelled_out(self, text: str) -> tuple[str, str] | None:
        offered = self.offered()
        meanings = {**self._short_ids(offered), **self.synonyms, **{each: each for each in offered}}
        for spelling in sorted(meanings, key=len, reverse=True):
            if f"{_folded(text)} ".startswith(f"{_folded(spelling)} "):
                return meanings[spelling], text[len(spelling) :].lstrip()
        return None


@dataclass(frozen=True)
class Action:
    """`run` gets one string for each parameter, empty where an optional one was left out."""

    name: str
    help: str
    run: Callable[..., object]
    params: tuple[Param, ...] = ()
    keys: tuple[str, ...] = ()

    @property
    def usage(self) -> str:
        return " ".join(map(str, (self.name, *self.params)))

    @property
    def needs_arguments(self) -> bool:
        return any(not param.optional for param in self.params)

    def arguments(self, text: str) -> list[str]:
        values = []
        left_out: tuple[Param, str] | None = None
        for param in self.params:
            if param.is_text and left_out:
                self._refuse_stray_id(*left_out)
            taken = self.take(param, text)
            if taken is None and not param.optional:
                raise RefusedError(_complaint(param, text, self.usage))
            if param.id_of:
                left_out = None if taken else (param, text)
            value, text = taken or ("", text)
            values.append(value)
        if text:
            if left_out:
                self._refuse_stray_id(*left_out)
            raise RefusedError(f"{text!r} is not understood here. Usage: {self.usage}")
        return values

    def take(self, param: Param, text: str) -> tuple[str, str] | None:
        """Where a name may be left out before a reason, only the whole name counts as one."""
        return param.take(text, in_part=not (param.optional and self.params[-1].is_text))

    def _refuse_stray_id(self, param: Param, text: str) -> None:
        """A closed or mistyped id must not pass for text, and so land on the selection."""
        word, offered = text.partition(" ")[0], param.offered()
        shapes = {shape_of(form) for id in offered for form in (id, short_id(id).lstrip(CUT))}
        if match := _LIKE_AN_ID.fullmatch(word):
            id = match[1].upper()
        elif shape_of(word) in shapes and any(map(str.isdecimal, word)):
            id = word
        else:
            return
        last = self.params[-1]
        if id in offered:
            raise RefusedError(f"Write {id} by itself, not as {word!r}.")
        way_round = f" To start the {last.name} with a number, give the {param.name} first."
        raise RefusedError(f"There is no {param.id_of} {id}.{way_round if last.is_text else ''}")


class Completions(NamedTuple):
    """Each choice can follow `stem` to make a longer line."""

    stem: str
    choices: list[str]
    hint: str = ""


class Actions:
    """`subject_first` lets a line start with that action's first argument: `M12 arrived`.

    Any action that begins with the same argument may follow it: `M12 break 20`.
    `why_withheld` says, of an action's name, why it is not on offer just now.
    """

    def __init__(
        self,
        groups: Mapping[str, Sequence[Action]],
        subject_first: str,
        why_withheld: Callable[[str], str] = lambda _: "",
    ) -> None:
        self.groups, self.why_withheld = groups, why_withheld
        self.by_name: dict[str, Action] = {}
        for action in (action for group in groups.values() for action in group):
            if self.by_name.setdefault(action.name, action) is not action:
                raise ValueError(f"Two actions are called {action.name}.")
        self._implied = self.by_name[subject_first]

    def run(self, line: str) -> None:
        line = line.strip()
        if not (found := self._split(line)):
            word = _first_name(line)
            raise RefusedError(
                f"There is no command or unit {word!r}.{_nearest(word, self.by_name)}"
            )
        action, text = found
        if why := self.why_withheld(action.name):
            raise RefusedError(why)
        action.run(*action.arguments(text))

    def complete(self, line: str) -> Completions:
        line = line.lstrip()
        found = None
        with suppress(UnclearError):
            found = self._split(line)
        if found and " " in line and (why := self.why_withheld(found[0].name)):
            return Completions("", [], why)
        if " " not in line or not found:
            names = (name for name in self.by_name if not self.why_withheld(name))
            subjects = self._implied.params[0].starting(line) if line else []
            hint = f"{found[0].usage}: {found[0].help}" if found else ""
            return Completions("", [*_starting(line, names), *subjects], hint)
        action, text = found
        choices: list[str] = []
        for param in action.params:
            taken = None
            with suppress(UnclearError):
                taken = None if param.is_text else action.take(param, text)
            if taken and (taken[1] or line.endswith(" ")):
                text, choices = taken[1], []
                continue
            choices += param.starting(text)
            if not param.optional:
                break
        if not line.endswith(text):  # The unit came first, and is complete.
            text, choices = "", []
        return Completions(line[: len(line) - len(text)], choices, f"{action.usage}: {action.help}")

    def _split(self, line: str) -> tuple[Action, str] | None:
        word, _, rest = line.partition(" ")
        subject, state = self._implied.params[:2]
        if action := self.by_name.get(word.casefold()):
            # A call sign may begin with a command's name: `Transport 5 arrived`.
            taken = subject.take(line, in_part=False) if rest else None
            if not (taken and taken[1] != rest.lstrip() and state.take(taken[1])):
                return action, rest.lstrip()
        if not (taken := subject.take(line)):
            return None
        word, _, rest = taken[1].partition(" ")
        action = self.by_name.get(word.casefold())
        if action and action.params and action.params[0].name == subject.name:
            return action, f"{taken[0]} {rest.lstrip()}"
        return self._implied, line


def _first_name(text: str) -> str:
    """The first word, and a short number after it, as in Medic 86."""
    match = re.match(r"[^\W\d]+ \d{1,3}\b", text)
    return match[0] if match else text.partition(" ")[0]


@lru_cache(4096)
def _folded(text: str) -> str:
    """Lower case, with hyphens as spaces, and as long as the original."""
    return re.sub("[-_]", " ", "".join(letter.lower()[0] for letter in text))


def _starting(start: str, choices: Iterable[str]) -> list[str]:
    return [choice for choice in choices if _folded(choice).startswith(_folded(start))]


def _nearest(word: str, choices: Iterable[str]) -> str:
    spellings = {_folded(choice): choice for choice in choices}
    close = difflib.get_close_matches(_folded(word), spellings, 1)
    return f" Did you mean {spellings[close[0]]}?" if close else ""


def _unclear(typed: str, names: Sequence[str]) -> UnclearError:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return UnclearError(f"{typed!r} could be: {' · '.join(names[:_MOST_LISTED])}{more}. Say which.")


def _complaint(param: Param, text: str, usage: str) -> str:
    if not text:
        return f"The {param.name} is missing. Usage: {usage}"
    word = _first_name(text)
    return (
        f"There is no {param.name} {word!r}.{_nearest(word, [*param.offered(), *param.synonyms])}"
    )
