# Replies "ok" with the report of Pod::Checker on a file.
use strict;
use warnings;

sub pod_check {
    my ($file) = @_;
    open my $out, '>:utf8', \my $report or die "$!\n";
    need('Pod::Checker')->new( -warnings => 0, -quiet => 0 )->parse_from_file( $file, $out );
    return ( ok => $report // '' );
}

+{ load => sub { need('Pod::Checker') }, run => \&pod_check };
