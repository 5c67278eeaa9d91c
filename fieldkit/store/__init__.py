"""The data folder: records, their files, registers and settings."""
