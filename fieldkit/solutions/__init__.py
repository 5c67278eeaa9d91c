"""Control solutions for the app and the commands: preparing, keeping and describing them."""
