"""Views: cards that follow a state. Internal; the package exports them by name."""
