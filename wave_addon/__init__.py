"""Waves: water for Blender."""
