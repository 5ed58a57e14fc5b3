"""The `routelens` command. Its flags are the public interface; no Python name here is."""

__all__: list[str] = []
