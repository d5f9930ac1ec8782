"""The `pipedesk` command."""
