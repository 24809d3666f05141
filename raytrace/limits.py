"""The most that one call takes."""

MAX_RAYS = 10**10
"""For each sun position, also when tracing to a tolerance."""
MAX_SURFACES, MAX_ARCS = 1000, 100_000
"""In one scene."""
