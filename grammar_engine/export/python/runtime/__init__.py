"""The code that is copied into exported parsers. It may use only the standard library, as it is in Python 3.9."""
