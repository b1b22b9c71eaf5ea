// `sheen check` runs the front end alone.
#include "cli/common/command.h"

static Status check(Invocation *invocation) {
    if (!driver_check_file(&invocation->driver)) {
        return STATUS_REFUSED;
    }
    if (invocation->options.signatures) {
        fputs(driver_signatures(&invocation->driver), stdout);
    }
    return STATUS_DONE;
}

const Command check_command = {
    .name = "check",
    .bit = FOR_CHECK,
    .summary = "find the mistakes in a program",
    .description =
        "Checks names, types, clocks, causality and initialisation, in every node unless\n"
        "--node picks one. It prints nothing if all is well.",
    .example = "sheen check thermostat.lus --signatures",
    .run = check,
};
