"""The operations of a verification, one module each. `engine.evaluate` runs them."""
