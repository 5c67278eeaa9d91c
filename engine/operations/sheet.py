"""A worksheet: what one step of the checklist found."""

from dataclasses import dataclass, field

from engine.findings import Result, Step, StepName, StepState
from engine.message import Message, Place


@dataclass
class Sheet:
    """`lacking` is still to be entered; `spoilt` is entered but unusable; `failures` mean unfit."""

    name: StepName
    clause: str = ""
    detector: int | None = None
    place: Place = ()
    needed: bool = True
    waiting: bool = False
    lacking: list[Message] = field(default_factory=list)
    spoilt: list[Message] = field(default_factory=list)
    failures: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)

    def lack(self, code: str, /, *place: str | int, **values: object) -> None:
        self.lacking.append(Message(code, values, (*self.place, *place)))

    def spoil(self, code: str, /, *place: str | int, **values: object) -> None:
        self.spoilt.append(Message(code, values, (*self.place, *place)))

    def note(self, code: str, /, *place: str | int, **values: object) -> None:
        self.notes.append(Message(code, values, (*self.place, *place)))

    @property
    def missing(self) -> list[Message]:
        return self.spoilt + self.lacking

    @property
    def state(self) -> StepState:
        beyond = [result for result in self.results if result.status == "fail"]
        if self.failures or any(result.valid for result in beyond):
            return "failed"
        if self.spoilt or (beyond and not self.lacking):
            return "invalid"
        if self.lacking:
            return "waiting" if self.waiting else "open"
        return "done" if self.needed else "not_needed"

    def step(self) -> Step:
        missing, notes = tuple(self.missing), tuple(self.notes)
        return Step(self.name, self.detector, self.state, self.clause, missing, notes)


def term(name: str) -> Message:
    """The name of a field, a parameter or a result."""
    return Message(f"term.{name}")
