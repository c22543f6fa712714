"""The advice on where a free unit should wait, above the table of units."""

from assistant.centre.commands.dispatch import Shown
from assistant.centre.commands.posts import PostUnit
from ui.actions import params
from ui.actions.action import Action, Param
from ui.advice.proposal import OfferOnScreen, Proposal
from ui.desk import Desk
from ui.look.theme import Tone
from ui.look.widgets import Line
from ui.look.words import in_order


class PostingLine(Line):
    def __init__(self, desk: Desk) -> None:
        super().__init__(tone=Tone.ACTIVE)
        self._desk, self._offer = desk, OfferOnScreen()
        self.setAccessibleName("Posting advice")
        desk.changed.connect(self._refresh)

    def commands(self) -> list[Action]:
        desk = self._desk
        unit, station = (
            params.unit(desk),
            Param("station", lambda: in_order(desk.board.stations), is_name=True),
        )
        return [
            Action(
                "move",
                "Accept the advice on where a free unit should wait.",
                self._accept,
                keys=("V",),
            ),
            Action(
                "post",
                "Send a free unit to wait at a station.",
                lambda id, to: desk.send(PostUnit(id, to)),
                (unit, station),
            ),
        ]

    def _accept(self) -> None:
        self._desk.send(self._offer.accepted().command)

    def _refresh(self) -> None:
        advice = self._desk.briefing.post
        if advice is None:
            self._offer.replace(None)
            self.put("")
            return
        command = PostUnit(advice.unit, advice.post, Shown(advice.post, (str(advice),)))
        self._offer.replace(Proposal(f"Post {advice.unit} to {advice.post}", command))
        self.put(str(advice) if self._desk.is_following else f"[V]  {advice}")
