"""What people here have made of a mirrored case, where the other system's account differs."""

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.centre.commands.following.journals import Journals
from assistant.centre.commands.notes import with_note
from assistant.domain.cases import Case
from assistant.domain.edits import changed_fields, field_words
from assistant.domain.joined import with_floor
from assistant.domain.needs import crews_of
from assistant.domain.patients import patients_of


def still_closed(was: Case, told: Case) -> Case:
    """A person's ending, and the runs that led to it, stand. Only new notes are added."""
    had = {(note.at, note.author) for note in was.notes}
    notes = (note for note in told.notes if (note.at, note.author) not in had)
    return replace(was, id=told.id, notes=(*was.notes, *notes))


def open_again(change: Change, was: Case, told: Case) -> Case:
    """Their account has none of our runs, so the note names the units."""
    units = ", ".join(dict.fromkeys(run.unit for run in was.runs))
    how = f"{was.ending}, after sending {units}" if units else was.ending
    text = f"Closed here as {how}, but the dispatch system has said more and has it open"
    return with_note(change, told, text, is_news=True)


def taken_over(change: Change, journals: Journals, case: Case) -> Case:
    """The case as one of our own, which no update can end. Theirs goes on under another name."""
    journal = journals.of_case(case.mirrors)
    closed_at = journal.closed_at or change.now
    journals.put(replace(journal, shown_as=f"{case.id} (theirs)", closed_at=closed_at))
    text = "The dispatch system has finished with this case. Enter it there again, and join the two"
    return with_note(change, replace(case, mirrors="", at_least=None), text, is_news=True)


def asking_for_its_patients(case: Case) -> Case:
    """Updates list no patients, so those added here count as units needed."""
    units = len(crews_of(case)) + len(case.needs)
    if not case.patients or units <= case.call.units_needed:
        return case
    return with_floor(replace(case, call=replace(case.call, units_needed=units)))


def overwritten(was: Case, case: Case) -> str:
    """In words, what had been entered here that their account lacks."""
    names = (name for name in changed_fields(was.call, case.call) if name != "precision")
    parts = [f"{name.replace('_', ' ')} {field_words(was.call, name)}" for name in names]
    patients = [each for each in patients_of(was) if not each.struck_by]
    if len(patients) > 1 and not case.patients:
        parts.append(f"{len(patients)} patients ({'; '.join(each.words for each in patients)})")
    if len(was.needs) > len(case.needs):
        parts.append("a need that their account shows as met")
    return ", ".join(parts)
