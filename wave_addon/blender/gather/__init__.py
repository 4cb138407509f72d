"""Read the scene into a Shot."""
