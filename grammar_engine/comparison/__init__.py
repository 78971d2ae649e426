"""What a change did to a language: texts that only one of two grammars accepts, or that they group differently."""
