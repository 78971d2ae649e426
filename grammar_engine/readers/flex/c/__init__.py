"""The C in a flex file, from text to the steps of `lexer/actions/`. What we cannot read becomes an unknown value."""
