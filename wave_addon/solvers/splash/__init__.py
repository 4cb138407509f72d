"""Sources of wave packets that are no boat: splashes, buoys and wave makers."""
