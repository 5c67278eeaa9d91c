"""From instrument files to a record's data, for job files and the app alike.

Each step raises `Ambiguity` where an answer is needed; settle it in `Answers` and call again.
"""
