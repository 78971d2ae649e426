"""What an editor asks about a document: plain data in and out."""
