"""The pages for the office: sync, the federal fund, history, the audit and the self-test."""
