"""The benchmark: `make bench`. Inputs and targets are in cases.py."""
