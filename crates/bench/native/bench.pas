{ Times TRegExpr, on the `count` model only. See `run`. }
program bench;
{$mode objfpc}{$H+}
uses
  unicodeducet, fpwidestring, Classes, SysUtils, Linux, UnixType, uregexpr;

function Slurp(const Path: string): UnicodeString;
var
  Stream: TFileStream;
  Bytes: RawByteString;
begin
  Stream := TFileStream.Create(Path, fmOpenRead);
  SetLength(Bytes, Stream.Size);
  Stream.ReadBuffer(Bytes[1], Stream.Size);
  Stream.Free;
  Result := UTF8Decode(Bytes);
end;

function Seconds: Double;
var
  Time: TTimeSpec;
begin
  clock_gettime(CLOCK_MONOTONIC, @Time);
  Result := Time.tv_sec + Double(Time.tv_nsec) / 1000000000;
end;

var
  R: TRegExpr;
  Total: Int64;
  Began, Start, Best: Double;
begin
  if ParamStr(2) <> 'count' then Halt;
  R := TRegExpr.Create;
  R.ModifierStr := UnicodeString(Copy(ParamStr(3), 2, MaxInt));
  R.Expression := Slurp(ParamStr(4));
  R.InputString := Slurp(ParamStr(5));
  Best := 1e9;
  Began := Seconds;
  repeat
    Start := Seconds;
    Total := 0;
    if R.ExecPos(1) then
      repeat Inc(Total) until not R.ExecNext;
    if Seconds - Start < Best then Best := Seconds - Start;
  until Seconds - Began > 0.3;
  WriteLn(Total, ' ', Best:0:9);
end.
