"""The names of source files, open or not, and the errors in them."""
