"""The mathematics: arrays in, frozen dataclasses out; no wording, JSON or I/O."""
