"""The page on which a crew is given its link, as a QR code."""

import io
from collections.abc import Callable

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QHideEvent, QKeyEvent, QPixmap
from PySide6.QtWidgets import QApplication, QLabel

from assistant.centre.commands.crew import LinkCrew, UnlinkCrew
from assistant.domain.credentials import hash_of, new_secret
from ui.actions import params
from ui.actions.action import Action
from ui.desk import Desk
from ui.look.theme import Tone, px
from ui.look.widgets import STRETCH, Panel, Text, button, column, named, row

_ONLY_HERE = ("http://", "https://127.", "https://localhost", "https://[::1]")
_EVERY_ADDRESS = ("https://0.0.0.0", "https://[::]")


class CrewLinkView(Panel):
    """The secret is shown once: it is kept nowhere, and goes when the page is left."""

    def __init__(self, desk: Desk, show: Callable[[], None], leave: Callable[[], None]) -> None:
        super().__init__()
        self._desk, self._show, self._leave = desk, show, leave
        self._unit = self._hash = self.address = ""
        self.heading, self.state = Text(style="figure"), Text(style="value")
        self.code = named(QLabel(), "QR code")
        self.link = Text(tone=Tone.QUIET)
        self.link.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.caution = Text(tone=Tone.WARNING)
        self._open = button("Open in a browser here", self._open_here, "primary")
        self._copy = button("Copy the link", lambda: QApplication.clipboard().setText(self.address))
        self.renew = button("New link", self._make_link)
        self._revoke = button("Revoke", lambda: desk.send(UnlinkCrew(self._unit)))
        back = button("Back  [Esc]", leave)
        buttons = row(self._open, self._copy, self.renew, self._revoke, back, STRETCH)
        parts = (self.heading, self.state, self.code, self.link, self.caution, buttons, STRETCH)
        self.setLayout(column(*parts, gap=10, margins=(24, 18)))
        desk.changed.connect(self._refresh)

    def commands(self) -> list[Action]:
        desk = self._desk
        return [
            Action("crew", "Show a QR code for a crew's phone.", self.offer, (params.unit(desk),)),
            Action(
                "revoke-crew",
                "End the link of a crew's phone.",
                lambda unit: desk.send(UnlinkCrew(unit)),
                (params.unit(desk),),
            ),
        ]

    def offer(self, unit: str) -> None:
        """A phone that has joined is put out only by a second, deliberate step."""
        self._unit, self.address = unit, ""
        phone = self._desk.board.phones.get(unit)
        if phone and phone.has_joined:
            self._show()
        else:
            self._make_link()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._leave()
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.address = ""
        super().hideEvent(event)

    def _make_link(self) -> None:
        desk, unit, secret = self._desk, self._unit, new_secret()

        def link_at(hub: str) -> None:
            address = f"{hub.rstrip('/')}/crew#{secret}"
            desk.send(LinkCrew(unit, hash_of(secret)), lambda _: show(address))

        def show(address: str) -> None:
            self._unit, self._hash, self.address = unit, hash_of(secret), address
            self.code.setPixmap(_qr_code(address, self.window().height() * 2 // 5))
            self._show()

        # Asked even when crews have an address of their own, since it refuses if nothing listens.
        desk.in_background(
            desk.link.hub_url, lambda hub: link_at(desk.board.policy.crew_url or hub)
        )

    def _open_here(self) -> None:
        if not QDesktopServices.openUrl(QUrl(self.address)):
            self._desk.say("No browser could be opened. Copy the link instead.", Tone.WARNING)

    def _refresh(self) -> None:
        if not self._unit:
            return
        phone = self._desk.board.phones.get(self._unit)
        address = self.address if phone and phone.secret_hash == self._hash else ""
        self.heading.put(f"The crew of {self._unit}")
        if not (phone and phone.secret_hash):
            self.state.put("It has no link.", Tone.QUIET)
        elif phone.has_joined:
            self.state.put("A phone has joined. A new link would put it out.", Tone.GOOD)
        else:
            self.state.put("Scan this with the crew's phone. It is shown only once.", Tone.PLAIN)
        self.link.put(address)
        self.caution.put(_caution(address))
        for widget in (self.code, self._open, self._copy):
            widget.setVisible(bool(address))
        self._revoke.setVisible(phone is not None)


def _caution(address: str) -> str:
    if address.startswith(_ONLY_HERE):
        return "This address works only on this computer. To try the page, open it here."
    if address.startswith(_EVERY_ADDRESS):
        return "No phone can find this address. Have a supervisor set crew_url."
    return ""


def _qr_code(address: str, tallest: int) -> QPixmap:
    """Black on white in either theme, which is what cameras read, and whole at any size of text."""
    import segno

    png, picture = io.BytesIO(), QPixmap()
    code = segno.make_qr(address, error="m")
    code.save(png, kind="png", scale=max(min(px(6), tallest // int(code.symbol_size()[1])), 3))
    picture.loadFromData(png.getvalue())
    return picture
