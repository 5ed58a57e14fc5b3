"""The first step: tables to learn from."""
