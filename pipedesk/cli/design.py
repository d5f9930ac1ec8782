"""The commands that answer design questions."""

from pipedesk.cli.common import Command

COMMANDS: dict[str, Command] = {}
