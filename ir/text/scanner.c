// There is no list of tokens: the parser says which token it expects, and this looks for it in the
// text. Every loop stops at a zero byte, and a source ends in one.
#include "ir/text/scanner.h"

#include "ir/text/syntax.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

void ir_scan_fail(IrScanner *scanner, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = text_vformat(scanner->arena, format, arguments);
    va_end(arguments);
    report_error(scanner->diagnostics, DIAGNOSTIC_SYNTAX, span, "%s", message);
    longjmp(scanner->escape, 1);
}

Span ir_scan_peek(const IrScanner *scanner) {
    const Source *source = scanner->last.source;
    size_t at = scanner->last.end + strspn(source->text + scanner->last.end, " \t\r\n");
    while (strncmp(source->text + at, "--", 2) == 0) {
        at += strcspn(source->text + at, "\r\n");
        at += strspn(source->text + at, " \t\r\n");
    }
    return (Span){source, (uint32_t)at, (uint32_t)at};
}

static bool is_in_word(char character) {
    return (unsigned char)character >= ' ' && !strchr(IR_TEXT_DELIMITERS, character);
}

bool ir_scan_sees(const IrScanner *scanner, const char *token) {
    const char *text = scanner->last.source->text + ir_scan_peek(scanner).start;
    size_t length = strlen(token);
    return strncmp(text, token, length) == 0 && !(is_in_word(token[0]) && is_in_word(text[length]));
}

bool ir_scan_accept(IrScanner *scanner, const char *token) {
    if (!ir_scan_sees(scanner, token)) {
        return false;
    }
    scanner->last = ir_scan_peek(scanner);
    scanner->last.end += (uint32_t)strlen(token);
    return true;
}

void ir_scan_expect(IrScanner *scanner, const char *token) {
    if (!ir_scan_accept(scanner, token)) {
        ir_scan_fail(scanner, ir_scan_peek(scanner), "expected `%s`", token);
    }
}

Span ir_scan_word(IrScanner *scanner, const char *what) {
    Span span = ir_scan_peek(scanner);
    const char *text = span.source->text;
    if (text[span.start] == '"') {
        span.end += 2 + (uint32_t)strcspn(text + span.start + 1, "\"\r\n");
        if (text[span.end - 1] != '"') {
            ir_scan_fail(scanner, ir_scan_peek(scanner), "this quote is not closed on its line");
        }
    } else {
        while (is_in_word(text[span.end])) {
            span.end++;
        }
    }
    if (span.end == span.start) {
        ir_scan_fail(scanner, span, "expected %s", what);
    }
    scanner->last = span;
    return span;
}

const char *ir_scan_decode(IrScanner *scanner, Span word) {
    char *text = text_copy(scanner->arena, word.source->text + word.start, word.end - word.start);
    if (text[0] != '"') {
        return text_equal(text, "_") ? NULL : text;
    }
    char *decoded = text;
    for (const unsigned char *c = (unsigned char *)text + 1; *c != '"'; c++, decoded++) {
        *decoded = (char)*c;
        if (*c == '\\') {
            if (c[1] != 'x' || !isxdigit(c[2]) || !isxdigit(c[3])) {
                ir_scan_fail(scanner, word, "the only escape is `\\x` with two hexadecimal digits");
            }
            *decoded = (char)strtol((char[]){(char)c[2], (char)c[3], 0}, NULL, 16);
            c += 3;
        }
    }
    *decoded = '\0';
    return text;
}

const char *ir_scan_trailing_name(IrScanner *scanner) {
    const char *text = scanner->last.source->text;
    const char *name = text + scanner->last.end + strspn(text + scanner->last.end, " \t");
    if (strncmp(name, "--", 2) != 0) {
        return NULL;
    }
    name += 2 + strspn(name + 2, " \t");
    scanner->last.end = (uint32_t)(name - text);
    if (*name == '"') {
        return ir_scan_decode(scanner, ir_scan_word(scanner, "a name"));
    }
    size_t length = strcspn(name, " \t\r\n");
    scanner->last.end += (uint32_t)length;
    return length > 0 ? text_copy(scanner->arena, name, length) : NULL;
}

int64_t ir_scan_number(IrScanner *scanner, const char *before, int64_t low, int64_t high) {
    ir_scan_expect(scanner, before);
    static const IrType widest = {.kind = IR_TYPE_INTEGER, .bits = 64, .is_signed = true};
    int64_t number = ir_scan_scalar(scanner, ir_scan_word(scanner, "a number"), &widest).integer;
    if (number < low || number > high) {
        ir_scan_fail(scanner, scanner->last, "expected a number from %" PRId64 " to %" PRId64, low,
                     high);
    }
    return number;
}

// An enumeration's spare codes are numbers.
IrScalar ir_scan_scalar(IrScanner *scanner, Span word, const IrType *type) {
    const char *text = ir_scan_decode(scanner, word);
    text = text ? text : "_";
    FOR_EACH (constructor, type->constructors) {
        if (text_equal(constructor, text)) {
            return (IrScalar){.integer = (int64_t)constructor_index};
        }
    }
    IrScalar scalar = {0};
    char *end = NULL;
    bool fits = false;
    errno = 0;
    if (type->kind == IR_TYPE_STRING) {
        scalar.text = text;
        fits = word.source->text[word.start] == '"';
    } else if (type->kind == IR_TYPE_BOOL) {
        scalar.integer = text_equal(text, "true");
        fits = scalar.integer || text_equal(text, "false");
    } else if (type->kind == IR_TYPE_FLOAT) {
        scalar.real = type->bits == 32 ? strtof(text, &end) : strtod(text, &end);
        fits = end > text && !*end;
    } else if (type->bits > 0 && (type->is_signed || text[0] != '-')) {
        scalar.integer =
            type->is_signed ? strtoll(text, &end, 10) : (int64_t)strtoull(text, &end, 10);
        fits = end > text && !*end && errno == 0 &&
               ir_integer_wrap(type, (uint64_t)scalar.integer).integer == scalar.integer;
    }
    if (!fits) {
        ir_scan_fail(scanner, word, "expected a constant of type %s",
                     ir_type_text(scanner->arena, type));
    }
    return scalar;
}
