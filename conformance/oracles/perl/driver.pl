# Answers requests (see docs/case-format.md) with Perl's own engine.
# Patterns and templates are data: neither is ever evaluated as Perl code.
use v5.36;    # includes unicode_strings
no warnings;
use IO::Handle;
use JSON::PP;

# Perl::Critic takes signatures for prototypes, of which there are none here.
## no critic (ProhibitSubroutinePrototypes)

my $SECONDS = 5;
# JSON::XS, where it is installed, answers several times as many requests a second.
my $json = (eval { require JSON::XS } ? 'JSON::XS' : 'JSON::PP')->new->utf8->canonical;

sub fail ($error, $message) {
    die { error => $error, message => $message =~ s/(?:; marked by| in regex| at \S+ line \d).*//sr };
}

sub compile ($pattern, $flags) {
    state %compiler;
    $flags =~ /\A[imsxnau]*\z/ or fail syntax => 'unknown flag';
    # Only the checked flag letters become code; $_[0] stays a variable.
    my $compiler = $compiler{$flags} //= eval "sub { qr/\$_[0]/$flags }"    ## no critic (ProhibitStringyEval)
        or fail syntax => 'bad flags';
    $compiler->('');    # or Perl would reuse its last compilation of the same pattern
    return eval { $compiler->($pattern) } // fail syntax => $@;
}

# The groups of the caller's last match, in UTF-8 bytes.
sub groups ($text) {
    my $bytes = sub ($n) { utf8::encode(my $head = substr $text, 0, $n); length $head };
    return [ map { defined $-[$_] && defined $+[$_] ? [ $bytes->($-[$_]), $bytes->($+[$_]) ] : undef } 0 .. $#+ ];
}

# A template becomes a list of [kind, value]. The syntax is in docs/flavors/perl.md.
sub parse_template ($template) {
    my @parts;
    for ($template) {
        until (/\G\z/gc) {
            push @parts,
                  /\G\$(?|([1-9][0-9]*)|\{([1-9][0-9]*)\})/gc ? [ group => $1 ]
                : /\G\$\+?\{([A-Za-z_]\w*)\}/gca              ? [ name  => $1 ]
                : /\G\$([&`'])/gc                             ? [ $1 ]
                : /\G\\L\\u/gc                                ? ([ case => 'u' ], [ case => 'L' ])
                : /\G\\U\\l/gc                                ? ([ case => 'l' ], [ case => 'U' ])
                : /\G\\[ULul]\\E/gc                           ? ()
                : /\G\\([ULEul])/gc                           ? [ case => $1 ]
                : /\G\\([nt])/gc                              ? [ text => $1 eq 'n' ? "\n" : "\t" ]
                : /\G(?|\\([^A-Za-z0-9])|([^\\\$]+))/gc       ? [ text => $1 ]
                :   fail template => 'bad $ or \\ at offset ' . (pos // 0);
        }
    }
    return \@parts;
}

# Expands a template for the caller's last match. Case escapes nest as in a Perl string.
sub expand ($parts) {
    my @open = ([ '', '' ]);    # [case escape, text so far]
    my $close = sub {
        my ($case, $s) = @{ pop @open };
        $open[-1][1] .= $case eq 'U' ? uc $s : $case eq 'L' ? lc $s : $case eq 'u' ? ucfirst $s : lcfirst $s;
    };
    for (@$parts) {
        my ($kind, $value) = @$_;
        if ($kind ne 'case') {
            $open[-1][1] .= $kind eq 'text'  ? $value
                          : $kind eq 'group' ? ($value <= $#+ ? ${^CAPTURE}[ $value - 1 ] : '')
                          : $kind eq 'name'  ? $+{$value}
                          : $kind eq '&'     ? $& : $kind eq '`' ? $` : $';
            next;
        }
        if ($value eq uc $value) { $close->() while grep { $_->[0] eq 'U' || $_->[0] eq 'L' } @open }
        push @open, [ $value, '' ] if $value ne 'E';
    }
    $close->() while @open > 1;
    return $open[0][1];
}

my %OPS = (
    compile  => sub ($re, $text, $) { \1 },
    is_match => sub ($re, $text, $) { $text =~ $re ? \1 : \0 },
    find     => sub ($re, $text, $) { $text =~ $re ? groups($text) : undef },
    full     => sub ($re, $text, $) { $text =~ /\A(?:$re)\z/ ? groups($text) : undef },
    find_all => sub ($re, $text, $) { my @all; push @all, groups($text) while $text =~ /$re/g; \@all },
    split    => sub ($re, $text, $) { [ split $re, $text ] },
    replace  => sub ($re, $text, $template) {
        my $parts = parse_template($template);
        $text =~ s/$re/expand($parts)/ger;
    },
);

sub result ($request) {
    my $name = $request->{op};
    my $op = $OPS{$name} or fail request => 'unknown op';
    for ('pattern', $name eq 'compile' ? () : 'text', $name eq 'replace' ? 'template' : ()) {
        defined $request->{$_} && !ref $request->{$_} or fail request => "no $_";
    }
    my ($pattern, $flags, $text, $template) = map { "$request->{$_}" } qw(pattern flags text template);
    utf8::upgrade($_) for $pattern, $text, $template;
    # The field "tries": "off" gives a second opinion, without that optimisation.
    local ${^RE_TRIE_MAXBUF} = $request->{tries} eq 'off' ? -1 : 65536;
    return $op->(compile($pattern, $flags), $text, $template);
}

sub reply ($line, $work) {
    my $request = eval { $json->decode($line) };
    return $json->encode({ error => 'request' }) . "\n" if ref $request ne 'HASH';
    my $answer = eval { +{ result => scalar $work->($request) } };
    # Perl dies during a match on endless recursion, and on a \p{IsName} that it cannot resolve.
    $answer //= $@ if ref $@;
    $answer //= { error => $@ =~ /property/ ? 'syntax' : 'limit', message => $@ =~ s/ at \S+ line \d.*//sr };
    return $json->encode({ %$answer, exists $request->{id} ? (id => $request->{id}) : () }) . "\n";
}

# The engine runs in a child, which is replaced if it crashes or its alarm kills it.
sub start_worker () {
    pipe my $requests, my $to or die $!;
    pipe my $from, my $answers or die $!;
    $_->autoflush for $to, $answers;
    my $pid = fork // die $!;
    return { pid => $pid, to => $to, from => $from } if $pid;
    close $_ for $to, $from;
    while (my $line = <$requests>) {
        alarm $SECONDS;
        my $answer = reply($line, \&result);
        alarm 0;
        print $answers $answer;
    }
    exit;
}

STDOUT->autoflush;
my $worker;
while (my $line = <STDIN>) {
    chomp $line;
    $worker //= start_worker();
    print { $worker->{to} } "$line\n";
    my $answer = readline $worker->{from};
    if (!defined $answer) {
        waitpid $worker->{pid}, 0;
        undef $worker;
        $answer = reply($line, sub ($) { fail limit => 'the engine crashed or timed out' });
    }
    print $answer;
}
