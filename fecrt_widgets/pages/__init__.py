"""The pages and their frame. Internal; the package exports them by name."""
