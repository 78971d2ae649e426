"""What either parser does where a token does not fit."""
