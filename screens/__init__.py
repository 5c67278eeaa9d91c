"""The terminal app. Screens show findings and call use cases; they compute nothing."""
