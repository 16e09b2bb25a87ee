# Lints one file of a snapshot, by its real path, since policies look at that and some read the
# file again. Replies "ok" with what Perl::Critic said of its profile, and then four fields for
# each violation: line, column, message and policy. "fault" means that the file does not parse.
use strict;
use warnings;

my ( %critics, %remarks );

sub load_critic {
    my ( $profile, undef, $directory ) = @_;
    chdir $directory or die "$directory: $!\n";
    $critics{$profile} //= do {
        local $SIG{__WARN__} = sub { $remarks{$profile} .= shift };
        need('Perl::Critic')->new( -profile => $profile );
    };
}

sub perlcritic {
    my ( $profile, $perltidyrc, undef, $path ) = @_;
    my $critic = $critics{$profile};

    # RequireTidyCode gets the staged .perltidyrc, unless the profile names another file.
    my $perltidy = Perl::Tidy->can('perltidy');
    no warnings qw(once redefine);
    local *Perl::Tidy::perltidy = sub { $perltidy->( perltidyrc => $perltidyrc, @_ ) } if $perltidy;

    # PPI takes a name with a line break in it for source code.
    my @violations = eval { $critic->critique( $path =~ /[\r\n]/ ? \read_bytes($path) : $path ) };
    return ( fault => $@->message ) if ref $@ && $@->isa('Perl::Critic::Exception::Parse');
    die "$@" if $@;
    return (
        ok => $remarks{$profile} // '',
        map { $_->line_number, $_->column_number, $_->description, $_->policy } @violations
    );
}

+{ load => \&load_critic, run => \&perlcritic };
