# Replies "ok" with all that tells this perl and these modules from any others, as they are on disk
# now. It loads none of them. Replies "unknown" if more code than that may be at work.
use strict;
use warnings;
use Time::HiRes ();

sub stamps {
    my ($path) = @_;
    my @stat = Time::HiRes::stat($path) or return;
    return join ' ', $path, @stat[ 1, 7, 9, 10 ] unless -d $path;
    opendir my $directory, $path or return;
    return map { stamps("$path/$_") } sort grep { !/^\./ } readdir $directory;
}

sub identify {
    my @stems = map { s{::}{/}gr } @_;
    return 'unknown' if $ENV{PERL5OPT} || grep { ref } @INC;
    my @settings = map { "$_=$ENV{$_}" } sort grep { /^(PERL|LANG|LC_)/ } keys %ENV;
    my @modules = map {
        my $library = $_;
        map { ( stamps("$library/$_.pm"), stamps("$library/$_") ) } @stems
    } @INC;
    return ( ok => $], stamps($^X), @INC, @settings, @modules );
}

+{ load => sub { }, run => \&identify };
