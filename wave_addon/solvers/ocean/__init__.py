"""The open sea: a wind sea and a swell by Fourier synthesis on several tiles, with whitecaps."""
