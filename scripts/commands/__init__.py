"""One thin module per subcommand, each with a typer function called `command`."""
