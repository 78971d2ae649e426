"""Places where Lark reads a text in a way that the author is unlikely to mean, each with a text that shows it."""
