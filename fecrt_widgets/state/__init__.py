"""Observable settings, which controls change and views show. Internal."""
