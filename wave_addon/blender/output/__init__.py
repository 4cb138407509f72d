"""Put a bake on the mesh with stock Blender data, and take it off again."""
