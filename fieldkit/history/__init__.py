"""The stored records as a whole: search, what is coming due, trends and the logbook."""
