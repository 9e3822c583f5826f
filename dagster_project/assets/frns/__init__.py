"""Floating rate notes."""
