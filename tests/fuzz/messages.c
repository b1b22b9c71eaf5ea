// Checks each diagnostic's position, then prints them all to /dev/null to exercise the printer.
#include "tests/fuzz/messages.h"

#include <stdlib.h>

_Noreturn void fuzz_fail(const char *reason) {
    fprintf(stderr, "fault: %s\n", reason);
    abort();
}

static void check_span(Span span) {
    if (span.source && (span.start > span.end || span.end > span.source->length)) {
        fuzz_fail("a message points outside its source");
    }
}

void fuzz_check_messages(Diagnostics *diagnostics, bool was_refused) {
    if (was_refused && diagnostics->error_count == 0) {
        fuzz_fail("the input was refused without an error");
    }
    FOR_EACH (diagnostic, diagnostics->reported) {
        check_span(diagnostic->span);
        FOR_EACH (note, diagnostic->notes) {
            check_span(note.span);
        }
    }
    FILE *nowhere = fopen("/dev/null", "w");
    if (!nowhere) {
        fuzz_fail("cannot open /dev/null");
    }
    diagnostics_flush(diagnostics, nowhere, false);
    fclose(nowhere);
}
