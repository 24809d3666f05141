"""From the description of a collector to its scene."""
