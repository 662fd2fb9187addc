"""Tables of parts: catalogues, a chain's transitions, and whole problems of pools."""
