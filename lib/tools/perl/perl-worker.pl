# Serves requests on stdin until it ends; ../workers/protocol.ts has the framing. The first field of
# a request names the script beside this one that answers it, so a module loads once, when needed.
use strict;
use warnings;

my ($here) = __FILE__ =~ m{^(.*)/};

# The modules that we call must neither read the requests nor print into the replies.
open my $requests, '<&', \*STDIN  or die "stdin: $!\n";
open my $replies,  '>&', \*STDOUT or die "stdout: $!\n";
open STDIN,  '<',  '/dev/null' or die "/dev/null: $!\n";
open STDOUT, '>&', \*STDERR    or die "stderr: $!\n";
binmode $_ for $requests, $replies;
select( ( select($replies), $| = 1 )[0] );

# Requests change directory, and PERL5LIB=local/lib/perl5 must go on meaning the same.
@INC = map { ref || m{^/} ? $_ : "$ENV{TIDYHOOK_ROOT}/$_" } @INC;

# Loads a module, or ends the request with the reply "missing".
sub need {
    my ($module) = @_;
    my $file = join( '/', split /::/, $module ) . '.pm';
    return $module if eval { require $file };
    die $@ =~ /^Can't locate \Q$file\E / ? [ missing => $module ] : $@;
}

sub read_bytes {
    my ($file) = @_;
    open my $in, '<:raw', $file or die "$file: $!\n";
    local $/;
    return scalar <$in>;
}

sub write_bytes {
    my ( $file, $bytes ) = @_;
    open my $out, '>:raw', $file or die "$file: $!\n";
    print {$out} $bytes and close $out or die "$file: $!\n";
}

sub read_request {
    local $/ = "\n";
    my $header = <$requests> // return;
    return map {
        read( $requests, my $field, $_ ) == $_ or exit;
        $field // '';
    } split ' ', $header;
}

my %actions = ( version => sub { ok => need( $_[0] )->VERSION // 'unknown' } );

while ( my ( $action, @fields ) = read_request() ) {
    my @reply = eval { ( $actions{$action} //= require "$here/$action.pl" )->(@fields) };
    @reply = ref $@ eq 'ARRAY' ? @{$@} : ( setup => "$@" ) unless @reply;
    utf8::downgrade( $_, 1 ) or utf8::encode($_) for @reply;
    print {$replies} join( ' ', map { length } @reply ), "\n", @reply;
}
