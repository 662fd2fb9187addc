"""Writing safely: atomic files, and users' text kept as text in every medium."""
