"""Showing and saving a solution: terminal, files for other programs, picture and report."""
