"""What editing, rewrites and authoring share: answers for an editor, and changes to a file."""
