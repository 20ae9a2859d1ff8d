"""Other people's projects, built with and without obcheck."""
