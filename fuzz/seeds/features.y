%{ int x; %}
%define lr.type ielr
%define api.token.prefix {T_}
%union { int n; }
%token <n> N 300 "number" IF ELSE
%type <n> e
%left '+' '\n'
%precedence NEG
%expect 1
%start s
%%
s: IF e s | IF e s ELSE s | error ';' | %empty ;
e[r]: e[a] '+' { f('}'); } e { $r = $a; } | '-' e %prec NEG | "number" // c
%%
int main;
