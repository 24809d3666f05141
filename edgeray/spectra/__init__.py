"""Wavelength: the sun's spectra, measured curves, and the library of materials."""
