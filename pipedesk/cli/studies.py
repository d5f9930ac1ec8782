"""The commands for sizing, fire flow and outages."""

from pipedesk.cli.common import Command

COMMANDS: dict[str, Command] = {}
