"""Distances, times and the shapes of roads, from the user's OSRM server."""
