- id: parsewright
  name: parsewright
  description: Checks grammars and parsewright.toml. Widen `files` to check source files too.
  entry: parsewright check
  language: python
  files: (?i)(\.(lark|y|yy|ypp|g4|[aeg]?bnf)|(^|/)parsewright\.toml)$
  require_serial: true
