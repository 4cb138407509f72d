"""Physics in NumPy alone: arrays in, arrays out, in metres and seconds, with Z up."""
