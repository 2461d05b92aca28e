"""Laps and consensus."""

__all__: list[str] = []
