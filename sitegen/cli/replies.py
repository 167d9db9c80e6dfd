"""sitegen signoff --reply: its list of files, and what it says of each."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sitegen.cli.flags import FAILED, expanded

if TYPE_CHECKING:
    from sitegen.publish.replies import RecordedReply

_FLAG = "--reply"


class WithReplies(click.Command):
    """A command whose --reply takes every word up to the next option, as a shell's glob needs."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for word in args:
            if spread[-2:-1] == [_FLAG] and not word.startswith("-"):
                spread.append(_FLAG)
            spread += word.split("=", 1) if word.startswith(f"{_FLAG}=") else [word]
        for place in reversed(range(1, len(spread))):
            if spread[place - 1] == _FLAG:
                pairs = ((_FLAG, name) for name in expanded(spread[place]))
                spread[place - 1 : place + 1] = (word for pair in pairs for word in pair)
        return super().parse_args(ctx, spread)


def record(source: Path, files: Sequence[Path], site: Path | None) -> int:
    """Record the replies, and return the exit status."""
    from sitegen.cli import terminal
    from sitegen.publish.replies import record_replies

    recorded, problems = record_replies(source, files, site, terminal.runner(1))
    for each in recorded:
        if each.repeated:
            terminal.say("note", f"{each.file}: this reply was recorded before")
        else:
            terminal.say("done", f"{each.file}: {_content(each)}")
        terminal.say("note", _standing(each, source, site))
    terminal.say_problems(problems)
    if not all(each.repeated for each in recorded):
        terminal.say("next", "build again to show it")
    return FAILED if problems else 0


def _content(recorded: "RecordedReply") -> str:
    reply, count = recorded.reply, len(recorded.reply.periods)
    decision = f'"{reply.decision}"' if reply.decision else "no decision"
    periods = f", and {count} {'comment on a period' if count == 1 else 'comments on periods'}"
    return f"{decision} by {reply.name} for {reply.series}{periods * bool(count)}"


def _standing(recorded: "RecordedReply", source: Path, site: Path | None) -> str:
    reply = recorded.reply
    if not recorded.changed:
        return f"{reply.series} is as the reader saw it ({reply.fingerprint})"
    said = (
        f"the results of {reply.series} have changed since: the reader saw {reply.fingerprint}, "
        f"and {site or source} gives {recorded.today or 'none'}, so a decision is out of date"
    )
    return said + "; if you build with --set, --methods or --previous, add --site" * (not site)
