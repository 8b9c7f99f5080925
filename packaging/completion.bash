# shellcheck shell=bash
# Completion for bash, and for zsh after `autoload bashcompinit && bashcompinit`.
# It reads the programs' own help, so it is never out of date. Anything else completes as a file.

_tactus() {
  local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} command=() offers='' offer
  [[ $program == *tactus-studio || $COMP_CWORD == 1 ]] || command=("${COMP_WORDS[1]}")
  if [[ $word == -* ]]; then
    offers=$("$program" "${command[@]}" --help 2>/dev/null |
      sed -nE 's/^  (-[a-z], ?)?(--[a-z-]+).*/\2/p')
  elif [[ $program != *tactus-studio && $COMP_CWORD == 1 ]]; then
    offers=$("$program" --help | sed -nE '/^Subcommands:/,/^$/s/^  ([a-z]+) .*/\1/p')
  elif [[ ${command[*]} == describe ]]; then
    offers=$("$program" list --json 2>/dev/null |
      sed -nE 's/^ +("type": )?"([[:alnum:]_.-]+)",?$/\2/p')
  elif [[ ${command[*]} == ctl && $COMP_CWORD == 2 ]]; then
    offers=$'status\nlist\nset\ndo\nrecord\nhalt\nblock\nresume\npause\nplay\nspeed\nstep\nseek\nstop'
  fi
  COMPREPLY=()
  while read -r offer; do
    if [[ -n $offer && $offer == "$word"* ]]; then COMPREPLY+=("$offer"); fi
  done <<<"$offers"
}

complete -o default -F _tactus tactus tactus-studio
