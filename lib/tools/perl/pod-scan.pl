# Says whether a file's POD may be reflowed. Replies "none", "invalid" with a line and a message,
# or "ok" with a character for each line: "p" if perl takes it for POD, else "-". That field is
# empty without Perl::Tidy, as nothing in core Perl can tell POD from a here-document.
use strict;
use warnings;

sub LineKinds::write_line {
    my ( $kinds, $line ) = @_;
    ${$kinds} .= $line->{_line_type} =~ /^POD/ ? 'p' : '-';
}

sub pod_scan {
    my ( $source, $has_code ) = @_;
    my $parser = need('Pod::Simple')->new;
    my @errors;
    {
        no warnings qw(once redefine);
        local *Pod::Simple::whine = local *Pod::Simple::scream = sub { push @errors, [ @_[ 1, 2 ] ] };
        $parser->parse_string_document("$source");
    }
    return ( invalid => $errors[0][0] // '', $errors[0][1] ) if @errors;
    return 'none' unless $parser->content_seen;

    my $kinds = '';
    if ( $has_code && eval { need('Perl::Tidy') } ) {
        my $unused = '';
        Perl::Tidy::perltidy(
            argv       => ['-enc=none'],
            source     => \$source,
            formatter  => bless( \$kinds, 'LineKinds' ),
            perltidyrc => \"\n",
            map { $_ => \$unused } qw(errorfile logfile stderr),
        );
    }
    return ( ok => "$kinds" );
}

+{ load => sub { need('Pod::Simple'); eval { need('Perl::Tidy') } if $_[1] }, run => \&pod_scan };
