"""The live preview's side of the solving: a small bake that starts from the present frame."""
