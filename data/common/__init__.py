"""What every other folder of `data` uses: errors, limits, units, text and files."""
