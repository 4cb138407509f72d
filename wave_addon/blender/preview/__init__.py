"""The live preview of the whole water: it hears of edits, reads the scene, and feeds the mesh."""
