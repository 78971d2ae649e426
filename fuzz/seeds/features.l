%option stack case-insensitive
%{
#define GIVE(t) return t
%}
word [[:alpha:]_][^\0-\x40]*
%x comment
%s loud
%%
"/*" BEGIN(comment);
<comment>{
"*/" { yy_pop_state(); }
.|\n ;
}
^a{1,3}/b |
{word}$ GIVE(A);
<*>(?i:x)[a-z]{-}[m] { if (x) return B; yyless(1); return C; }
\+ return yytext[0];
<<EOF>> yyterminate();
%%
