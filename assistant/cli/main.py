"""The `dispatch-assistant` command."""

import click

from assistant import __version__
from assistant.cli.access import account, token
from assistant.cli.doctor import doctor
from assistant.cli.find import find
from assistant.cli.follow import follow
from assistant.cli.models import models
from assistant.cli.place import place
from assistant.cli.posting import posting
from assistant.cli.regions import region
from assistant.cli.report import report
from assistant.cli.route import route
from assistant.cli.score import score
from assistant.cli.serve import serve
from assistant.cli.shadow import shadow
from assistant.cli.shared import ExplainingGroup
from assistant.cli.simulate import simulate
from assistant.cli.storage import backup, move, restore
from assistant.cli.webhook import webhook


@click.group(
    cls=ExplainingGroup,
    commands=[
        score,
        region,
        find,
        route,
        simulate,
        shadow,
        posting,
        place,
        report,
        serve,
        follow,
        webhook,
        token,
        account,
        models,
        backup,
        restore,
        move,
        doctor,
    ],
)
@click.version_option(__version__)
def main() -> None:
    """Dispatch Assistant without its console."""
