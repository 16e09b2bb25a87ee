# Renders a file's POD as "text" or "markdown". Replies "ok" with the bytes, or "none".
use strict;
use warnings;

sub pod_render {
    my ( $format, $width, $input, $output ) = @_;
    my $parser =
      $format eq 'markdown'
      ? need('Pod::Markdown')->new( output_encoding => 'UTF-8' )
      : need('Pod::Text')->new( sentence => 0, width => $width );

    # Through a file, as the modules choose the encoding of their output by the handle.
    open my $out, '>:raw', $output or die "$output: $!\n";
    $parser->output_fh($out);
    $parser->parse_file($input);
    close $out or die "$output: $!\n";
    return $parser->content_seen ? ( ok => read_bytes($output) ) : 'none';
}

+{ load => sub { }, run => \&pod_render };
