"""Control solutions for both front ends: `files`, `preparing`, and `account` for their words."""
