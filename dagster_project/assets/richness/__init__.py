"""Richness over the riskfree curve."""
