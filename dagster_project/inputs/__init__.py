"""Readers that several assets share, with the inputs that an asset must declare to use them."""
