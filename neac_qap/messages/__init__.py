"""What a user is told when something is wrong: `errors`, `flags` and `warning_filters`."""
