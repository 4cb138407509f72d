"""Guides drawn over the viewport: arrows for what flows, and a boat's waterline and path."""
