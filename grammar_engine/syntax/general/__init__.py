"""The parser for any context-free grammar: the LR parser, with a graph of stacks where its table leaves a choice."""
