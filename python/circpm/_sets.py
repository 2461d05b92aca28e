"""Sets of circles."""

__all__: list[str] = []
