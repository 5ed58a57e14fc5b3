"""Sets of instances: generated, or fetched from CVRPLIB."""
