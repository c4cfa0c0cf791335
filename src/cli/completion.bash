# shellcheck shell=bash
# Completion for ife. Options and elements are asked of the command, so plugins show too.

_ife() {
    local ife=$1 word=$2 previous=$3 command='' choices='' other
    for other in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        case $other in
        solve | study | check | homogenize | conductance | plugins) command=${command:-$other} ;;
        esac
    done
    # Bash splits --option=value at the equals sign.
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $previous in
    --element) choices=$("$ife" plugins 2>/dev/null | awk '$1 == "element" { print $2 }') ;;
    --scheme) choices='symmetric incomplete nonsymmetric galerkin' ;;
    --solver) choices='auto cholmod umfpack multigrid' ;;
    --threads) choices=$(seq "$(nproc)") ;;
    --cells | --penalty | --tolerance | --set | --vary | --probe | --accuracy | --view) ;;
    --output | --plugin) compopt -o default ;;
    *)
        if [[ $word == -* ]]; then
            choices=$("$ife" ${command:+"$command"} --help | awk '/^  --/ { print $1 }')
        elif [[ -z $command ]]; then
            choices='solve study check homogenize conductance plugins'
        elif [[ $previous == plugins ]]; then
            choices=verify
        else
            compopt -o default
        fi
        ;;
    esac
    # In a comma list, the last entry is the one to complete.
    mapfile -t COMPREPLY < <(compgen -P "${word%"${word##*,}"}" -W "$choices" -- "${word##*,}")
}

complete -F _ife ife
