"""The version of both packages. Their `pyproject.toml` read it from here."""

__version__ = "0.4.0"
