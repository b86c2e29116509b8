"""`refbot demo`."""

import signal
import tempfile
import textwrap
import time
from argparse import Namespace
from pathlib import Path

from msgspec.structs import replace

from bot.cli.standings import print_rankings
from bot.demo.play import CCD, Scene, play
from bot.demo.stage import Stage, body_of, open_stage
from bot.desk.publishing.site import update_site
from bot.rules.calendar import Calendar
from bot.rules.results import Results
from bot.settings import UsageError

_WIDTH = 92
_PLACES_SHOWN = 8


def demo(options: Namespace) -> int:
    folder = (options.dir or Path(tempfile.mkdtemp(prefix="refbot-demo-"))).resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"--dir needs a new or empty folder, and {folder} is not one")
    with open_stage(folder, Calendar().get(CCD).start) as stage:
        for scene in play(stage):
            _show(scene)
        update_site(stage.desk)
        mails = stage.save_mail()
        print(f"Mails, as .html and .eml: {mails}")
        print(f"The digest: {min(mails.glob('*-digest-*.html')).as_uri()}")
        print(f"The site:   {(folder / 'site' / 'index.html').as_uri()}")
        if options.keep:
            _keep(stage)
    return 0


def _show(scene: Scene) -> None:
    if isinstance(scene, str):
        print(textwrap.fill(scene, _WIDTH), end="\n\n", flush=True)
    elif isinstance(scene, Results):
        main = [one for one in scene.rankings if one.scope in ("overall", "departments")]
        print_rankings(replace(scene, rankings=main), "en", _PLACES_SHOWN)
    else:
        lines = [f"Subject: {scene['Subject']}", "", *body_of(scene).splitlines()]
        for line in lines:
            print("\n".join(f"  │ {piece}" for piece in textwrap.wrap(line, _WIDTH - 4)) or "  │")
        print()


def _keep(stage: Stage) -> None:
    servers = stage.servers
    print(
        f"\nThe robot and the servers stay up until Ctrl-C.\n"
        f"IMAP {servers.imap}, SMTP {servers.smtp}, no TLS.\n"
        f"Read mail as `correcteur` or `operateurs`, with the password `{servers.password}`.\n"
        f"Write to ccdmars@ or challenge@example.org; it is {stage.clock():%d %B %Y} there.",
        flush=True,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while True:
            time.sleep(0.5)
    except KeyboardInterrupt:
        print()
