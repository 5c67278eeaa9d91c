"""Metrology: quantities, records, procedures, formulas and the verdict. No files or clock."""
