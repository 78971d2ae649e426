"""What ANTLR refuses or warns of in a grammar, beyond what its parser can say."""
