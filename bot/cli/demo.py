"""The command `demo`, which prints the scenario's steps, mails and rankings."""

import signal
import tempfile
import textwrap
import time
from argparse import Namespace
from pathlib import Path

from msgspec.structs import replace

from bot.cli.standings import print_rankings
from bot.demo.mailing import body_of
from bot.demo.robot import DemoRobot, start_robot
from bot.demo.scenario import CCD, Output, run_scenario
from bot.desk.publishing.site import update_site
from bot.render.locale import unbroken
from bot.rules.contests.calendar import Calendar
from bot.rules.results import Results
from bot.settings import UsageError

_WIDTH = 92
_PLACES_SHOWN = 8
_SCOPES_SHOWN = ("overall", "departments")


def demo(options: Namespace) -> int:
    folder = (options.dir or Path(tempfile.mkdtemp(prefix="refbot-demo-"))).resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"--dir needs a new or empty folder, and {folder} is not one")
    with start_robot(folder, Calendar().get(CCD).start) as robot:
        for output in run_scenario(robot):
            _show(output)
        update_site(robot.desk)
        mails = robot.save_mail()
        print(f"Mails, as .html and .eml: {mails}")
        print(f"The digest: {min(mails.glob('*-digest-*.html')).as_uri()}")
        print(f"The site:   {(folder / 'site' / 'index.html').as_uri()}")
        if options.keep:
            _stay_up(robot)
    return 0


def _show(output: Output) -> None:
    if isinstance(output, str):
        print(textwrap.fill(output, _WIDTH), end="\n\n", flush=True)
    elif isinstance(output, Results):
        main = [ranking for ranking in output.rankings if ranking.scope in _SCOPES_SHOWN]
        print_rankings(replace(output, rankings=main), "en", _PLACES_SHOWN)
    else:
        for line in [f"Subject: {output['Subject']}", "", *body_of(output).splitlines()]:
            pieces = textwrap.wrap(unbroken(line), _WIDTH - 4)
            print("\n".join(f"  │ {piece}" for piece in pieces) or "  │")
        print()


def _stay_up(robot: DemoRobot) -> None:
    servers = robot.servers
    print(
        f"\nThe robot and the servers stay up until Ctrl-C.\n"
        f"IMAP {servers.imap}, SMTP {servers.smtp}, no TLS.\n"
        f"Read mail as `correcteur` or `operateurs`, with the password `{servers.password}`.\n"
        f"Write to ccdmars@ or challenge@example.org; it is {robot.clock():%d %B %Y} there.",
        flush=True,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while True:
            time.sleep(0.5)
    except KeyboardInterrupt:
        print()
