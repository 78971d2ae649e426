"""What ABNF and GBNF share: their rules describe a text character by character, and skip nothing."""
