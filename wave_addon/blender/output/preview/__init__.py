"""The stock Blender data that shows a preview, in the viewport only."""
