# Perl loads this before latexmk. latexmk takes the names of files from what a paper writes, and
# hands some to a shell or to a two-argument open. Here it can start no program, and can change
# nothing outside its folder. It asks its parent to run each step.
package LatexmkGuard;
use strict;
use Symbol 'qualify_to_ref';

open(my $requests, '>&', \*STDOUT) or die;
open(STDOUT, '>&', \*STDERR) or die;

sub main::ask {
    syswrite $requests, "$_[0]\n";
    my $status = <STDIN>;
    exit 1 unless defined $status;
    return 0 + $status;
}

sub refuse { die "refused\n" }

sub inside {
    m{^\s*[/\\&~]|^\s*\w:|(^|[/\\])\.\.([/\\]|$)} and refuse() for @_;
    return @_;
}

no warnings 'once';
*CORE::GLOBAL::system = *CORE::GLOBAL::exec = \&refuse;
*CORE::GLOBAL::readpipe = sub (_) { refuse() };
*CORE::GLOBAL::unlink = sub (@) { CORE::unlink(inside(@_ ? @_ : $_)) };
*CORE::GLOBAL::mkdir = sub (_;$) { inside($_[0]); CORE::mkdir($_[0]) };
*CORE::GLOBAL::rename = sub ($$) { inside(@_); CORE::rename($_[0], $_[1]) };
*CORE::GLOBAL::open = sub (*;$@) {
    my ($mode, $name) = @_ > 2 ? @_[1, 2] : $_[1] =~ /^\s*(\+?[<>]*)\s*(.*?)\s*$/s;
    refuse() if $mode =~ /\|/ or (@_ == 2 and $name =~ /^\||\|$/);
    inside($name) if $mode =~ /[>+]/;
    return CORE::open(qualify_to_ref($_[0], scalar caller), $mode || '<', $name) if defined $_[0];
    return CORE::open($_[0], $mode || '<', $name);
};

1;
