"""Reproduces the tables and figures of Herdianto, Billot, Lucas and Sevaux ("the paper")."""
