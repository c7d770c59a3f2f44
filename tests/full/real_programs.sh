# shellcheck shell=bash
# The real programs that `record` and `try` are tested and measured on. Source it after testing.sh.

# Writes `text`, the Bible that many times over with a verse to a line, and the Perl loop.
prepare_programs() {
    bible -l 100000 Gen1:1-Rev22:21 >bible.txt
    for ((i = 0; i < $1; i++)); do cat bible.txt; done >text
    cat >loop.pl <<'END'
my $text = <>;
for my $name (qw(Adriel Aminadab Aristarchus Azaziah Becher Bilgah Chaldean Colhozeh Dibongad
    Elipheleh Eshbaal Gemariah Gomorrha Hemath Hothir Ishmeelites Jashobeam Jeshurun Juttah Zuriel)) {
    my ($count, $at) = (0, -1);
    $count++ while ($at = index($text, $name, $at + 1)) >= 0;
    print "$name $count\n";
}
END
}

# shellcheck disable=SC2034
programs=('busybox grep -ciF jerusalem text' 'perl -0777 loop.pl text' 'busybox grep -cF Jerusalem text')
