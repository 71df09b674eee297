# complete.zsh FOLDER LINE...
# Types each line and a tab into a zsh that has the completions in FOLDER, and prints the outcome.
zmodload zsh/zpty
zpty shell zsh -f
zpty -w shell "fpath=(${(q)1:A} \$fpath); autoload compinit; compinit -u -D"
zpty -w shell 'show() { print "<""<$BUFFER>"">"; BUFFER= }; zle -N show; bindkey -e "^T" show'
zpty -w shell 'print REA""DY'
zpty -r shell output '*READY*'
for line in ${@:2}; do
    zpty -w -n shell $line$'\t\C-T'
    zpty -r shell output '*<<*>>*'
    print -r -- ${${output##*<<}%%>>*}
done
zpty -d shell
