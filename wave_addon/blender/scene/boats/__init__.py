"""What the Boats list does to a boat itself: sink it to its waterline, and steer it."""
