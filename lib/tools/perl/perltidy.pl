# Tidies one file. Replies "ok" with the new bytes, "same", "fault" if Perl::Tidy objects to the
# source, "encoding" if it cannot decode it, or "setup" if it objects to its options.
use strict;
use warnings;

# Only what is written and where is overridden, and -q, which would hide a syntax error.
my @overrides = ( qw(--format=tidy -nst -nse -nb -nq -f), '--outfile', '' );

# The source is named as on the command line, and with its real ending: some warnings are given only
# for such a file, and for a string -ple has no effect and the encoding depends on the version.
sub call_perltidy {
    my ( $module, $profile, $name, @args ) = @_;
    my %said = map { $_ => '' } qw(errorfile stderr logfile complaints);
    local $SIG{__WARN__} = sub { $said{complaints} .= shift };    # Getopt::Long names a bad option so
    $said{status} = $module->can('perltidy')->(
        argv        => [ @args, @overrides, $name ],
        perltidyrc  => \$profile,
        destination => 'tidied',
        map { $_ => \$said{$_} } qw(errorfile stderr logfile),
    );
    return \%said;
}

# Reading its options takes Perl::Tidy as long as tidying a small file, so that is done once, before
# the fork. This replaces a private sub. If that is gone, or complains, each fork reads them itself.
my %options_for;

sub read_options {
    my ( $module, undef, $profile, $name, undef, @args ) = @_;
    need($module);
    my $key  = join "\0", $module, $profile, $name, @args;
    my $read = Perl::Tidy->can('process_command_line');
    return if !$read || exists $options_for{$key};
    $options_for{$key} = undef;
    no warnings qw(once redefine);
    local *Perl::Tidy::process_command_line = sub {
        local $SIG{__WARN__} = sub { die "complaint\n" };
        my @options = $read->(@_);
        $options_for{$key} = [ [@ARGV], @options ];
        die "done\n";
    };
    local @ARGV;
    eval { call_perltidy( $module, $profile, $name, @args ) };
}

sub tidy {
    my ( $module, $scratch, $profile, $name, $source, @args ) = @_;
    my $directory = "$scratch/perltidy-$$";
    mkdir $directory;
    chdir $directory or die "$directory: $!\n";
    write_bytes( $name, $source );

    if ( my $options = $options_for{ join "\0", $module, $profile, $name, @args } ) {
        my ( $files, @read ) = @{$options};
        no warnings qw(once redefine);
        *Perl::Tidy::process_command_line = sub { @ARGV = @{$files}; @read };
    }
    my $said = call_perltidy( $module, $profile, $name, @args );
    my $tidy = -e 'tidied' ? read_bytes('tidied') : undef;
    unlink $name, 'tidied';
    chdir '/';
    rmdir $directory;

    my ( $status, $warnings, $stderr ) = @{$said}{qw(status errorfile stderr)};
    s/\Q$name\E/<source>/g for $warnings, $stderr;
    return 'encoding' if $stderr =~ /Unable to decode/;
    return ( setup => $said->{complaints} . $stderr . $warnings ) if $status && $status == 1;
    return ( fault => $warnings . $stderr ) if $status || length $warnings;
    return ( setup => $stderr || 'its options make it write no result' ) unless defined $tidy;
    return $tidy eq $source ? 'same' : ( ok => $tidy );
}

+{ load => \&read_options, run => \&tidy };
