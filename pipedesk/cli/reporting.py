"""The commands that write reports and pictures."""

from pipedesk.cli.common import Command

COMMANDS: dict[str, Command] = {}
