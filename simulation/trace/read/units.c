#include "simulation/trace/read/units.h"

#include "support/text.h"
#include "support/vector.h"

#include <string.h>

static const char symbols[] =
    " s sec min h m g t l L A V W Wh Ah J N Nm K C F H T Hz Pa bar psi rad deg degC rpm mph ft in"
    " Ohm ohm dB ppm lx % ° °C °F \xB0 \260C Ω bool boolean int integer real float double enum"
    " flag count counts ticks unit units seconds volts ";
static const char *const prefixes[] = {"", "k", "M", "G", "h", "c", "m", "u", "µ", "\xB5", "n"};

static bool is_symbol(const char *text, size_t length) {
    for (const char *at = symbols + 1; *at; at += strcspn(at, " ") + 1) {
        if (strcspn(at, " ") == length && memcmp(at, text, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_factor(const char *text, size_t length) {
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t skipped = strlen(prefixes[i]);
        if (skipped < length && text_starts_with(text, prefixes[i]) &&
            is_symbol(text + skipped, length - skipped)) {
            return true;
        }
    }
    return false;
}

bool is_unit(const char *text) {
    if ((*text == '[' && text_ends_with(text, "]")) ||
        (*text == '(' && text_ends_with(text, ")"))) {
        bool holds_number = strchr("0123456789.", text[1 + (text[1] == '-')]) != NULL;
        return !holds_number; // accountants write (5) for -5
    }
    const char *joints = "/*^23";
    text += text_starts_with(text, "1/") ? 2 : 0;
    do {
        size_t length = strcspn(text, joints);
        if (!is_factor(text, length)) {
            return false;
        }
        text += length + strspn(text + length, joints);
    } while (*text);
    return true;
}
