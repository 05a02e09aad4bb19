"""Production, stock and routes over several periods (PIDRP)."""
