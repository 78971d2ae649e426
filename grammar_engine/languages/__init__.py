"""The bundled languages: a grammar and a configuration each, and no code."""
