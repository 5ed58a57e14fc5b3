"""Instance and solution files: VRPLIB, Solomon, Li & Lim, `.sol` and JSON."""
