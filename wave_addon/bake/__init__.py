"""From a Shot to a cache: files, but no Blender."""
