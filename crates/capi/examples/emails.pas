{ What a user of TRegExpr does, through polyrex's C API: Exec, ExecNext, Match and Replace.
  With -dORIGINAL the same program uses Free Pascal's own TRegExpr, and prints the same. }
program emails;

{$mode objfpc}{$H+}

uses
  SysUtils{$ifdef ORIGINAL}, RegExpr{$endif};

{$ifndef ORIGINAL}
{$linklib c}
{$packrecords c}

type
  TSpan = record
    Start, Stop: PtrInt;
  end;

const
  Lib = 'polyrex';

function polyrex_compile(Flavor, Pattern: PChar; PatternLen: SizeUInt; Flags: PChar;
  var Error: Pointer): Pointer; cdecl; external Lib;
procedure polyrex_free(Regex: Pointer); cdecl; external Lib;
function polyrex_group_count(Regex: Pointer): SizeUInt; cdecl; external Lib;
function polyrex_iter_new(Regex: Pointer; Text: PChar; TextLen: SizeUInt;
  var Error: Pointer): Pointer; cdecl; external Lib;
function polyrex_iter_next(Iter: Pointer; var Groups: TSpan; GroupsLen: SizeUInt;
  var Error: Pointer): LongInt; cdecl; external Lib;
procedure polyrex_iter_free(Iter: Pointer); cdecl; external Lib;
function polyrex_replace(Regex: Pointer; Text: PChar; TextLen: SizeUInt; Replacement: PChar;
  ReplacementLen, Limit: SizeUInt; out ResultLen: SizeUInt; var Error: Pointer): PChar;
  cdecl; external Lib;
procedure polyrex_string_free(Text: PChar); cdecl; external Lib;
function polyrex_error_message(Error: Pointer): PChar; cdecl; external Lib;
procedure polyrex_error_free(Error: Pointer); cdecl; external Lib;

type
  ERegExpr = class(Exception);

  { The part of TRegExpr that this program uses. Positions count bytes from 1. }
  TRegExpr = class
  private
    FRegex, FIter, FError: Pointer;
    FText: string;
    FGroups: array of TSpan;
    procedure RaiseAnyError;
    function GetMatch(Index: Integer): string;
    function GetMatchPos(Index: Integer): PtrInt;
  public
    constructor Create(const Expression: string);
    destructor Destroy; override;
    function Exec(const Text: string): Boolean;
    function ExecNext: Boolean;
    function Replace(const Text, Template: string; UseSubstitution: Boolean): string;
    property Match[Index: Integer]: string read GetMatch;
    property MatchPos[Index: Integer]: PtrInt read GetMatchPos;
  end;

constructor TRegExpr.Create(const Expression: string);
begin
  FRegex := polyrex_compile('tregexpr', PChar(Expression), Length(Expression), nil, FError);
  RaiseAnyError;
  SetLength(FGroups, polyrex_group_count(FRegex));
end;

destructor TRegExpr.Destroy;
begin
  polyrex_iter_free(FIter);
  polyrex_free(FRegex);
  inherited;
end;

procedure TRegExpr.RaiseAnyError;
var
  Reason: string;
begin
  if FError = nil then Exit;
  Reason := polyrex_error_message(FError);
  polyrex_error_free(FError);
  FError := nil;
  raise ERegExpr.Create(Reason);
end;

function TRegExpr.Exec(const Text: string): Boolean;
begin
  polyrex_iter_free(FIter);
  FText := Text; { The iterator reads it until it is freed. }
  FIter := polyrex_iter_new(FRegex, PChar(FText), Length(FText), FError);
  RaiseAnyError;
  Result := ExecNext;
end;

function TRegExpr.ExecNext: Boolean;
begin
  Result := polyrex_iter_next(FIter, FGroups[0], Length(FGroups), FError) = 1;
  RaiseAnyError;
end;

function TRegExpr.GetMatch(Index: Integer): string;
begin
  Result := Copy(FText, MatchPos[Index], FGroups[Index].Stop - FGroups[Index].Start);
end;

function TRegExpr.GetMatchPos(Index: Integer): PtrInt;
begin
  if FGroups[Index].Start < 0 then Result := -1 else Result := FGroups[Index].Start + 1;
end;

function TRegExpr.Replace(const Text, Template: string; UseSubstitution: Boolean): string;
var
  Written: string;
  Replaced: PChar;
  Len: SizeUInt;
begin
  Written := Template;
  if not UseSubstitution then
    Written := Written.Replace('\', '\\').Replace('$', '\$');
  Replaced := polyrex_replace(FRegex, PChar(Text), Length(Text), PChar(Written), Length(Written),
    0, Len, FError);
  RaiseAnyError;
  SetString(Result, Replaced, Len);
  polyrex_string_free(Replaced);
end;
{$endif}

const
  Letter = 'Write to Ann@Example.org, or to sales@shop.example.com.';

var
  Address: TRegExpr;
begin
  Address := TRegExpr.Create('(?i)([a-z_.]+)@([a-z]+(\.[a-z]+)+)(:\d+)?');
  try
    if Address.Exec(Letter) then
      repeat
        WriteLn(Address.MatchPos[0], ': ', Address.Match[1], ' at ', Address.Match[2], Address.Match[4]);
      until not Address.ExecNext;
    WriteLn(Address.Replace(Letter, '<$1 of $2>', True));
    WriteLn(Address.Replace(Letter, '$1', False));
  finally
    Address.Free;
  end;

  try
    TRegExpr.Create('(unclosed').Exec(Letter);
  except
    on ERegExpr do WriteLn('A bad expression raises ERegExpr.');
  end;
end.
