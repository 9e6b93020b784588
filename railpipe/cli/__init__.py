"""The `railpipe` command, one file a subcommand."""
