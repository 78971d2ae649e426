// Assignments with arithmetic, in ANTLR's notation. An earlier alternative of `value` binds tighter.
grammar settings;

file    : setting* EOF ;
setting : name=NAME '=' value ';' ;

value
    : <assoc=right> value '^' value  # Power
    | '-' value                      # Negation
    | value ('*' | '/') value        # Product
    | value ('+' | '-') value        # Sum
    | '(' value ')'                  # Group
    | (NAME | NUMBER | STRING)       # Atom
    ;

NAME    : [\p{L}_] [\p{L}_0-9]* ;
NUMBER  : DIGIT+ ('.' DIGIT+)? ;
STRING  : '"' ('\\' . | ~["\\\r\n])* '"' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment DIGIT : [0-9] ;
