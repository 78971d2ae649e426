"""The processes in which grammars are analysed."""
