"""Differences, and turning circles."""

__all__: list[str] = []
