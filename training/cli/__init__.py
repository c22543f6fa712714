"""The `dispatch-train` command. Sub-commands import what they need, so that help is instant."""
