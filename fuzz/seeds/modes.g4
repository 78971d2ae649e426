lexer grammar main;
import other;
channels { NOTES }
OPEN: '"' -> more, pushMode(IN);
WS: [ \t]+ {skip();};
mode IN;
CLOSE: '"' -> popMode;
ANY: . -> more;
