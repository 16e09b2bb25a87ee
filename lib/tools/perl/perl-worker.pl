# Serves requests on stdin until it ends; ../workers/protocol.ts has the framing. The first field of
# a request names the script beside this one that answers it, so a module loads once, when needed.
#
# A script gives two subs. `load` runs in this process, and must not look at the file. `run` runs in
# a fork, because modules keep state: Perl::Tidy::Sweetened counts subs for as long as it lives.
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

sub reply_of {
    my ($work) = @_;
    my @reply = eval { $work->() };
    @reply = ref $@ eq 'ARRAY' ? @{$@} : ( setup => "$@" ) unless @reply;
    utf8::downgrade( $_, 1 ) or utf8::encode($_) for @reply;
    return join( ' ', map { length } @reply ) . "\n" . join '', @reply;
}

sub in_fork {
    my ($work) = @_;
    pipe my $from_child, my $to_parent or die "pipe: $!\n";
    binmode $_ for $from_child, $to_parent;
    my $pid = fork // die "fork: $!\n";
    if ( $pid == 0 ) {
        local ( $\, $, );
        print {$to_parent} reply_of($work), '.';
        close $to_parent;
        kill KILL => $$;    # much quicker than perl's own clean-up
    }
    close $to_parent;
    my $reply = do { local $/; <$from_child> };
    waitpid $pid, 0;
    return $reply if $reply =~ s/\.\z//;

    # The fork ended without a reply, so this process ends in the same way.
    kill $? & 127 => $$ if $? & 127;
    exit( $? >> 8 || 1 );
}

my %actions = ( version => { load => \&need, run => sub { ok => $_[0]->VERSION // 'unknown' } } );

while ( my ( $name, @fields ) = read_request() ) {
    my $action = $actions{$name} //= require "$here/$name.pl";
    my $is_loaded = eval { $action->{load}->(@fields); 1 };
    my $error     = $@;
    print {$replies} $is_loaded ? in_fork( sub { $action->{run}->(@fields) } ) : reply_of( sub { die $error } );
}
