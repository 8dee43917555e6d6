var
  line: string;
  n: longint;
  ring: array of array of byte;

function depth(n: longint): longint;
begin
  if n = 0 then depth := 0 else depth := depth(n - 1) + 1;
end;

procedure fill(mib, keptCount: longint);
var i: longint;
begin
  setlength(ring, keptCount);
  for i := 0 to mib * 16 - 1 do begin
    ring[i mod keptCount] := nil;
    setlength(ring[i mod keptCount], 65536);
  end;
end;

begin
  readln(line);
  val(copy(line, pos(' ', line) + 1, 20), n);
  case line[1] of
    'c': n := n div (n - 1);
    'k': fill(n, n * 16);
    'g': fill(n, 256);
    'h': setlength(ring, int64(n) shl 27);
    'r': n := depth(n);
  end;
  writeln(n);
end.
