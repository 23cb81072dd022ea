"""Fetches the browser runtime, then builds and serves the site. Never shipped to the browser."""
