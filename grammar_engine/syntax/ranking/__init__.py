"""The order of quick fixes, by the habits of the file. It is worked out on request, and never affects a tree."""
