" Lustre, as sheen reads it.

if exists("b:current_syntax")
  finish
endif
let s:cpo = &cpo
set cpo&vim

syntax iskeyword @,48-57,_,',~
syntax keyword lustreDeclaration node function returns var let tel const type assert
syntax keyword lustreControl if then else with when
syntax keyword lustreOperator pre fby not and or xor mod div whenot land lor lxor lnot
syntax keyword lustreOperator lsl lsr lsh rsh
syntax keyword lustreType bool int real float double float32 float64 int8 int16 int32 int64 uint8
syntax keyword lustreType uint16 uint32 uint64 subrange
syntax keyword lustreBoolean true false

" These words are not reserved, so what follows them says whether they are names.
function! s:MatchWords(group, words, condition)
  execute 'syntax match' a:group '"\v<%(' . join(split(a:words), '|') . ')>' . a:condition . '"'
endfunction
call s:MatchWords('lustreControl', 'activate automaton body case check con continue contract
      \ current default do elsif emit enum every extern external fun imported in include initial
      \ initially is last merge model needs of on onot otherwise package present provides reset
      \ restart result sig state step struct subtype switch unless unsafe until uses val',
      \ '%(\s*%([][=,:.;)+*>]|-[^-]|/[^*/]|\<[^<]))@!')
call s:MatchWords('lustreControl', 'done end fi noc', '%(\s*[[=,:.)])@!')
call s:MatchWords('lustreBuiltin', 'boolred condact fill fillred floor fold foldi map mapfold
      \ mapi nor red', '%(\s*%(\(|\<\<))@=')

syntax match lustreName "\v%(<%(node|function|fun)\s+%(imported\s+)?)@40<=%(imported>)@!\h\k*"
syntax match lustreOperator "\v-\>|\=?\=\>"
syntax match lustreNumber "\v<%(0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|\d[0-9_]*)u?>"
syntax match lustreFloat "\v%(<\d[0-9_]*\.\.@![0-9_]*|%(\k|\.)@1<!\.\d[0-9_]*)%([eE][-+]?\d+)?f?"
syntax match lustreFloat "\v<\d[0-9_]*[eE][-+]?\d+f?>"
syntax region lustreString start=+"+ end=+"\|$+

syntax keyword lustreTodo TODO FIXME contained
syntax match lustreComment "\v%(--|//).*" contains=lustreTodo,@Spell
syntax match lustreAnnotation "\v--[%!]%(MAIN|PROPERTY|IVC|REALIZABLE)>"
syntax region lustreComment start="(\*" end="\*)" contains=lustreTodo,@Spell
syntax region lustreComment start="/\*" end="\*/" contains=lustreTodo,@Spell

highlight default link lustreDeclaration Keyword
highlight default link lustreControl Conditional
highlight default link lustreOperator Operator
highlight default link lustreType Type
highlight default link lustreBoolean Boolean
highlight default link lustreBuiltin Function
highlight default link lustreName Function
highlight default link lustreNumber Number
highlight default link lustreFloat Float
highlight default link lustreString String
highlight default link lustreTodo Todo
highlight default link lustreComment Comment
highlight default link lustreAnnotation PreProc

" A comment may be of any length.
syntax sync fromstart
let b:current_syntax = "lustre"
let &cpo = s:cpo
unlet s:cpo
