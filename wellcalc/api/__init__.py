"""A function per command. Each turns values as users write them into SI, and scenarios into studies."""

from ..findings import Finding
from ..frontend import Cancelled, watching

__all__ = ["Cancelled", "Finding", "watching"]
