# Tidies one file. Replies "ok" with the new bytes, "same", "fault" if Perl::Tidy objects to the
# source, "encoding" if it cannot decode it, or "setup" if it objects to its options.
use strict;
use warnings;

# Only where input and output go is overridden, and -q, which would hide a syntax error.
my @overrides = ( qw(-nst -nse -nb -nq -f), '--outfile', '' );

# Reading its options takes Perl::Tidy as long as tidying a small file. Its own --memoize hands out
# options that the last file's run has changed (-ole then fails), so each run gets a copy here.
# This replaces a private sub. A Perl::Tidy that lacks it reads its options for each file.
my %options_for;

sub copies {
    return map { ref eq 'HASH' ? { %{$_} } : ref eq 'ARRAY' ? [ @{$_} ] : $_ } @_;
}

sub {
    my ( $module, $directory, $profile, $source, @args ) = @_;
    my $perltidy = need($module)->can('perltidy');

    # Files, not strings, give the bytes of the command line: for strings, -ple has no effect, and
    # whether the result is encoded depends on -eos, which came in 2022.
    chdir $directory or die "$directory: $!\n";
    my ( $input, $output ) = ( "$$.in", "$$.out" );
    write_bytes( $input, $source );

    my ( $warnings, $stderr, $unused ) = ( '', '', '' );
    my $complaints = '';    # Getopt::Long names a bad option in a warning
    local $SIG{__WARN__} = sub { $complaints .= shift };

    my ( $key, $options ) = join "\0", $module, $profile, @args;
    my $read_options = Perl::Tidy->can('process_command_line');
    no warnings qw(once redefine);
    local *Perl::Tidy::process_command_line = sub {
        $options = $options_for{$key} // do { my @read = $read_options->(@_); [ copies( \@ARGV, @read ) ] };
        my ( $rest, @read ) = copies( @{$options} );
        @ARGV = @{$rest};
        return @read;
    } if $read_options;
    my $status = $perltidy->(
        argv        => [ @args, @overrides ],
        perltidyrc  => \$profile,
        source      => $input,
        destination => $output,
        errorfile   => \$warnings,
        stderr      => \$stderr,
        logfile     => \$unused,
    );
    my $tidy = -e $output ? read_bytes($output) : undef;
    unlink $input, $output;
    chdir '/';

    s/\Q$input\E/<source>/g for $warnings, $stderr;
    return 'encoding' if $stderr =~ /Unable to decode/;
    return ( setup => $complaints . $stderr . $warnings ) if $status && $status == 1;
    return ( fault => $warnings . $stderr ) if $status || length $warnings;
    return ( setup => $stderr || 'its options make it write no result' ) unless defined $tidy;
    $options_for{$key} = $options;    # only now is it known that there was no complaint about them
    return $tidy eq $source ? 'same' : ( ok => $tidy );
};
