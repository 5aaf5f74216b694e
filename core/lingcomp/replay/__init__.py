"""Replays saved conversations through a history compressor; docs/replay.md describes it."""
