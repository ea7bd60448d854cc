"""The shapes of JSON that the engine writes and this package reads."""

from typing import Any

Json = dict[str, Any]
"""An object whose fields only a schema knows, such as a request."""
