"""Noise, drift and peaks from a trace. Import the modules themselves: each loads only numpy."""
