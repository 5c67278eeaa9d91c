"""The self-test: worked examples, the procedures against their documents, and a report."""
