// The words, names and numbers of the IR's text.
#pragma once

#include "ir/ir.h"
#include "support/diagnostic.h"

#include <setjmp.h>

typedef struct {
    Arena *arena; // for names and strings
    Diagnostics *diagnostics;
    Span last;      // the token that was taken last; the next is looked for at its end
    jmp_buf escape; // where a mistake jumps to, so its user may hold nothing but arenas
} IrScanner;

_Noreturn void ir_scan_fail(IrScanner *scanner, Span span, const char *format, ...) PRINTF_LIKE(3);
// An empty span at the start of the next token.
Span ir_scan_peek(const IrScanner *scanner);
bool ir_scan_sees(const IrScanner *scanner, const char *token);
bool ir_scan_accept(IrScanner *scanner, const char *token);
void ir_scan_expect(IrScanner *scanner, const char *token);
// Takes a word or a quoted text. `what` is for the message if there is none.
Span ir_scan_word(IrScanner *scanner, const char *what);
// What such a word says: a quoted text is decoded, and `_` is NULL.
const char *ir_scan_decode(IrScanner *scanner, Span word);
// The name in a comment that follows the last token on its line, or NULL.
const char *ir_scan_trailing_name(IrScanner *scanner);

// Takes `before`, and then a number in that range.
int64_t ir_scan_number(IrScanner *scanner, const char *before, int64_t low, int64_t high);
// The constant of that type that a word spells.
IrScalar ir_scan_scalar(IrScanner *scanner, Span word, const IrType *type);
