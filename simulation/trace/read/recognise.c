// A pragma means RIF. Bare values do only if RIF is expected: otherwise they are CSV that has lost
// its header, and nothing says which value is which.
#include "simulation/trace/read/recognise.h"

#include "simulation/trace/read/rif_scanner.h"
#include "support/files.h"

#include <string.h>

// Whether the line starts as a step does, with something other than a name.
static bool starts_with_value(const char *line) {
    bool is_truth = strchr("tfTFq", line[0]) && strchr(" \t#", line[1]);
    char stop = line[strcspn(line, ",;#")];
    return (is_truth || strchr("0123456789+-.?", line[0]) || text_starts_with(line, "true") ||
            text_starts_with(line, "false")) &&
           stop != ',' && stop != ';';
}

static TraceSyntax judge_line(CsvTable *table, const char *line, bool expects_rif) {
    if (!expects_rif || !starts_with_value(line)) {
        return SYNTAX_CSV;
    }
    if (!csv_table_is_at_header(table)) {
        return SYNTAX_RIF;
    }
    const LineReader *lines = &table->records.lines;
    report_error(table->records.diagnostics, DIAGNOSTIC_TRACE,
                 line_reader_span(lines, 0, lines->line.length),
                 "this may be a header of CSV or a step of RIF: name the file .csv or .rif, or "
                 "start RIF with `#step 1`");
    return SYNTAX_REFUSED;
}

TraceSyntax recognise_trace(CsvTable *table, TraceSource source) {
    if (path_has_extension(source.path, "csv") || path_has_extension(source.path, "rif")) {
        return path_has_extension(source.path, "csv") ? SYNTAX_CSV : SYNTAX_RIF;
    }
    LineReader *lines = &table->records.lines;
    for (;;) {
        LineStatus status = line_reader_next_or_report(lines, table->records.diagnostics);
        if (status != LINE_READ) {
            TraceSyntax expected = source.expects_rif ? SYNTAX_RIF : SYNTAX_CSV;
            return status == LINE_FAILED ? SYNTAX_REFUSED : expected;
        }
        const char *line = text_finish(&lines->line);
        line += strspn(line, " \t");
        TraceSyntax syntax = SYNTAX_CSV;
        if (rif_is_pragma(line)) {
            syntax = SYNTAX_RIF;
        } else if (*line == '\0' || (*line == '#' && !csv_table_is_at_header(table))) {
            continue;
        } else {
            syntax = judge_line(table, line, source.expects_rif);
        }
        lines->is_held = true;
        return syntax;
    }
}
