"""Files that carry a grammar to other tools. Each format is a function from an analysis to the file's bytes."""
