"""The instrument's files in the app: choosing them, and looking at their traces."""
