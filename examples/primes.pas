program Primes(output);
{ Prints the primes up to a limit, by the sieve of Eratosthenes. }
label 99;
const
  Limit = 200;
  Title = 'Primes, as they''re found';
  Scale = -1.5e-3;
type
  Index = 2..Limit;
  Shape = (Column, Row);
  Link = ^Entry;
  Entry = record
    next: Link;
    case layout: Shape of
      Column: (width: integer);
      Row: (gap, count: 0..9);
  end;
  Flags = packed array [Index] of Boolean;
var
  sieve: Flags;
  seen: set of Index;
  log: file of real;
  head: Link;
  i, j: integer;

function Square(n: integer): integer; forward;

procedure Strike(var marks: packed array [low..high: Index] of Boolean; step: integer);
  var k: integer;
begin
  k := Square(step);
  while k <= high do
  begin
    marks[k] := false;
    k := k + step
  end
end;

function Square;
begin
  Square := n * n
end;

BEGIN
  writeln(Title);
  seen := [];
  for i := Limit downto 2 do sieve[i] := true;
  i := 2;
  repeat
    if sieve[i] and not (i in seen) then
      if Square(i) > Limit then goto 99 else Strike(sieve, i);
    seen := seen + [2..i, i];
    i := i + 1
  until i > Limit;
99:
  new(head);
  head^.next := nil;
  with head^ do
    for j := 2 to Limit do
      case ord(sieve[j]) mod 2 of
        0: ;
        1: write(j:width, j / Limit:8:3); (* and its share of the limit *)
      end
END.
