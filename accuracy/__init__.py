"""Compares the analyses with other people's results. `make accuracy` runs it."""
