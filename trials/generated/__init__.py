"""Random programs with violations, compared with their own unoptimised build."""
