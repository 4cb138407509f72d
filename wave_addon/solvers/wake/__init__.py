"""Boat wakes: young waves solved exactly round the hull, old ones carried by packets."""
