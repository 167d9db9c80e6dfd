"""The canonical model-based method of Hillmer, Bell and Tiao (1983)."""

from sitegen.methods.canonical.method import METHOD, Canonical, CanonicalOptions

__all__ = ["METHOD", "Canonical", "CanonicalOptions"]
