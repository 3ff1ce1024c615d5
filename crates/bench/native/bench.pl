# Times Perl's engine. See `run`.
use strict;
use warnings;
use feature 'unicode_strings';
use Time::HiRes qw(time);

sub slurp {
    my ($path) = @_;
    open my $file, '<:encoding(UTF-8)', $path or die "$path: $!\n";
    local $/ = undef;
    my $contents = <$file>;
    close $file;
    # Perl is quicker on one byte a character, where the text allows that.
    utf8::downgrade($contents, 1);
    return $contents;
}

my (undef, $model, $flags, $pattern_file, $haystack_file) = @ARGV;
my ($letters, $pattern, $haystack) = (substr($flags, 1), slurp($pattern_file), slurp($haystack_file));
my $re    = qr/(?$letters)$pattern/;
my @texts = $model =~ /^grep/ ? split /\r?\n/, $haystack : ($haystack);
my ($total, $best, $began) = (0, 1e9, time);
while (time - $began < 0.3) {
    my $start = time;
    $total = 0;
    if ($model eq 'grep') {
        $total = grep { $_ =~ $re } @texts;
    } elsif ($model =~ /captures/) {
        for (@texts) { $total += 1 + grep { defined } @{^CAPTURE} while /$re/g }
    } elsif ($model =~ /spans/) {
        for (@texts) { $total += do { use bytes; length ${^MATCH} } while /$re/gp }
    } else {
        for (@texts) { $total++ while /$re/g }
    }
    my $elapsed = time - $start;
    $best = $elapsed if $elapsed < $best;
}
print "$total $best\n";
