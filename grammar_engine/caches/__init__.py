"""What is kept from one reading of a grammar to the next."""
