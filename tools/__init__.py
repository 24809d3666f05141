"""Development commands that are too slow for CI. docs/architecture.md lists them."""
