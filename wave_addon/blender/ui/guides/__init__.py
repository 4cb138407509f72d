"""Show the viewport's guides for the active water, and let the artist drag its arrows."""
