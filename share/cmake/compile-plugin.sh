# Runs the compiler's command that it is given. Where today's headers refuse a source, it tries them
# as the earlier releases had them: no one set can serve all, since a name that one release added may
# be an older plugin's own, and a structured binding has only one length.
show() { [ -z "$1" ] || printf '%s\n' "$1" >&2; }

if messages=$("$@" 2>&1); then
  show "$messages"
  exit 0
fi
for release in 0_2 0_1; do
  header=relplasma/compatibility/release_$release.hpp
  if warnings=$("$@" -include "$header" 2>&1); then
    show "$warnings"
    show "note: this source compiles only as one of an earlier relplasma, so it was given $header"
    exit 0
  fi
done
show "$messages"
exit 1
