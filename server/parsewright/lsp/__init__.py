"""The language server. Only this package knows pygls, or how a client counts columns."""
