grammar main;
options { caseInsensitive = true; }
tokens { T }
@members { int x; }
s[int a] returns [int b]: x=e (',' y+=e)*? ~';' . EOF;
e: <assoc=right> e '^' e # Power | {p()}? '-' e # Minus | ID # Name;
ID: [a-z\u0041\p{L}] PART* -> type(T);
fragment PART: 'a'..'z' | ~[\n"];
NOTE: '(*' (NOTE | .)*? '*)' -> channel(HIDDEN);
