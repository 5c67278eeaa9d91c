"""Control solutions in the app: preparing them, keeping them, and taking one as a sample."""
