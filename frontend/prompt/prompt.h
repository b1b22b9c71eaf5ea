// A program that is put together at a prompt, from files and typed entries. What a later entry
// defines replaces what an earlier one did, for its callers too. Typed equations, and the
// expression to show, become the locals of one node that no program can name.
#pragma once

#include "frontend/options.h"
#include "frontend/syntax/ast.h"
#include "ir/ir.h"

#define PROMPT_NODE "(prompt)"
// The local that holds an expression is named by this and its text, so it hides no other name.
#define PROMPT_RESULT_MARK '='

typedef enum {
    ENTRY_FILE,
    ENTRY_TYPED,      // declarations; or equations, an expression, or both
    ENTRY_EXPRESSION, // the argument of a command, in which `x = 3` compares
} FrontendEntryKind;

typedef struct {
    FrontendEntryKind kind;
    FrontendLanguage language;
    const Source *source;
    uint32_t start; // what comes before is the name of a command
    bool is_shown;  // its expression and its assertions count; true of one entry at most

    // Checking fills in these.
    bool is_needed;  // something in it has not been replaced
    Strings defined; // with those that have been replaced
    Strings nodes;   // the nodes among them
} FrontendEntry;

// A stream from outside the prompt's node, under a name such as `pid.gains[0]`.
typedef struct {
    const char *name;
    const char *type; // NULL leaves it to inference
} FrontendPromptInput;

typedef struct FrontendPrompt {
    FrontendLanguage language; // entries of the other one are passed over
    VECTOR(FrontendEntry) entries;
    VECTOR(FrontendPromptInput) inputs; // each hides the equations of its name
    Strings shown; // filled in: the locals of the prompt's node that are worth showing
} FrontendPrompt;

typedef enum {
    TEXT_EMPTY,
    TEXT_UNFINISHED,
    TEXT_FAULTY,
    TEXT_HEADING, // of a Lustre node: it is external, unless a body follows
    TEXT_DECLARATIONS,
    TEXT_STREAMS,
} FrontendTextForm;

// What has been typed so far. Nothing is reported.
FrontendTextForm frontend_entry_form(const FrontendEntry *entry, FrontendDialect dialect);
// The language that the first words of an entry belong to, if they tell.
FrontendLanguage frontend_entry_language(const FrontendEntry *entry, FrontendDialect dialect);
FrontendLanguage frontend_file_language(const Source *source);
