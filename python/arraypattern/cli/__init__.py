"""The `arraypattern` command. Each sub-command has `add_arguments` and `run`."""
