"""The program's version, printed on every protocol."""

__version__ = "1.0.0"
