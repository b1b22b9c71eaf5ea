" Lucid Synchrone, as sheen reads it.

if exists("b:current_syntax")
  finish
endif
let s:cpo = &cpo
set cpo&vim

syntax iskeyword @,48-57,_,'
syntax keyword lucidDeclaration and as begin clock end fun function in let node of open rec sig static
syntax keyword lucidDeclaration type val where
syntax keyword lucidControl automaton await continue do done else emit every if match merge present
syntax keyword lucidControl reset run then unless until when whennot whenot with
syntax keyword lucidOperator asr fby land last lor lsl lsr lxor mod not or pre
syntax keyword lucidType bool char float int string unit
syntax keyword lucidBoolean true false

syntax match lucidName "\v%(<node\s+)@20<=[a-z_]\k*"
syntax match lucidConstructor "\v<\u\k*"
syntax match lucidOperator "\v-\>|\=\>"
syntax match lucidNumber "\v<%(0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|\d[0-9_]*)>"
syntax match lucidFloat "\v<\d[0-9_]*%(\.\.@![0-9_]*%([eE][-+]?\d+)?|[eE][-+]?\d+)"
syntax match lucidType "\v<'\h\k*"
syntax match lucidCharacter "\v<'%([^\\]|\\%(\d{3}|x\x\x|.))'"
syntax match lucidEscape "\v\\%(\d{3}|x\x\x|.)" contained
syntax region lucidString start=+"+ skip=+\\.+ end=+"+ contains=lucidEscape

" Comments nest, and may quote what would end them.
syntax keyword lucidTodo TODO FIXME contained
syntax match lucidQuotation +'"'\|"[^" ]*"+ contained
syntax region lucidComment start="(\*" end="\*)"
      \ contains=lucidComment,lucidQuotation,lucidTodo,@Spell

highlight default link lucidDeclaration Keyword
highlight default link lucidControl Conditional
highlight default link lucidOperator Operator
highlight default link lucidType Type
highlight default link lucidBoolean Boolean
highlight default link lucidName Function
highlight default link lucidConstructor Constant
highlight default link lucidNumber Number
highlight default link lucidFloat Float
highlight default link lucidCharacter Character
highlight default link lucidEscape SpecialChar
highlight default link lucidString String
highlight default link lucidTodo Todo
highlight default link lucidQuotation Comment
highlight default link lucidComment Comment

" A comment may be of any length.
syntax sync fromstart
let b:current_syntax = "lucid"
let &cpo = s:cpo
unlet s:cpo
