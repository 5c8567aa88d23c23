"""Freightfront from Python."""
