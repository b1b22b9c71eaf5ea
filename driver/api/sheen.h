/* libsheen: the compiler of Lustre and Lucid Synchrone, as a library. `man 3 libsheen` has more.
 *
 * Check a source to get a program. From a program, compile an object, bound the time of a step, or
 * make a node that steps in this process.
 *
 * No function prints, exits, or needs a large stack. Any thread may call any function, and several
 * may at once, as long as no two use the same handle. Handles may be freed in any order.
 *
 * A NULL handle is harmless: freeing it does nothing, a function with a status gives SHEEN_INVALID,
 * and any other gives zero or NULL. A pointer into a handle lasts until that handle is freed.
 *
 * In a later release, a struct that the library returns may gain members at its end, and an
 * enumeration may gain values. So never allocate such a struct, or index an array of them. */
#ifndef SHEEN_H
#define SHEEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Such as "0.1.0". */
const char *sheen_version(void);

/* Unless it is SHEEN_OK or SHEEN_NO_MEMORY, an error among the diagnostics says more. */
typedef enum {
    SHEEN_OK,
    SHEEN_REFUSED,          /* the program has a mistake, or passes a limit */
    SHEEN_INVALID,          /* an option or an argument is wrong */
    SHEEN_ASSERTION_FAILED, /* in a step, which was still completed */
    SHEEN_FAILED,           /* a file, the C compiler or LLVM failed */
    SHEEN_NO_MEMORY
} sheen_status;

/* An option, spelt as on the command line: {"--real", "32"}, {"-O", "s"}, {"--strict", NULL}. A
 * list of them ends with a NULL name, and a NULL list is empty. */
typedef struct {
    const char *name;
    const char *value;
} sheen_option;

/* Diagnostics */

/* Lines and columns count from 1, and a column counts characters. */
typedef struct {
    const char *file;
    uint32_t line;
    uint32_t column;
    uint32_t end_line; /* the position just after the last character */
    uint32_t end_column;
} sheen_location;

typedef struct sheen_note {
    const char *message;
    const sheen_location *location; /* NULL if it has none */
    const struct sheen_note *next;
} sheen_note;

typedef enum {
    SHEEN_ERROR,
    SHEEN_WARNING
} sheen_severity;

typedef struct {
    sheen_severity severity;
    const char *kind; /* syntax, name, type, clock, causality, init, limit, trace or failure */
    const char *message;
    const sheen_location *location; /* NULL if it has none */
    const sheen_note *notes;        /* the first, or NULL */
    const char *text;               /* all of it, as the sheen command would print it */
} sheen_diagnostic;

/* A list that the functions below add to. Each of them also accepts NULL in its place. */
typedef struct sheen_diagnostics sheen_diagnostics;

/* NULL if there is no memory. */
sheen_diagnostics *sheen_diagnostics_create(void);
void sheen_diagnostics_free(sheen_diagnostics *diagnostics);
size_t sheen_diagnostics_count(const sheen_diagnostics *diagnostics);
/* NULL past the last. */
const sheen_diagnostic *sheen_diagnostics_at(const sheen_diagnostics *diagnostics, size_t index);

/* Programs. A function whose last parameter is a result sets it to NULL unless it succeeds. */

typedef struct sheen_program sheen_program;

/* The options that say what a source means, such as --node and --real, must be given here. Any
 * others are the defaults for the calls that take the program.
 *
 * The main node is chosen by the first of those calls, which alone gives the warnings about it. */
sheen_status sheen_check_file(const char *path, const sheen_option *options,
                              sheen_diagnostics *diagnostics, sheen_program **program);
/* The path is not read. It names the text in messages, its extension gives the language, and files
 * that the text includes are looked for beside it. */
sheen_status sheen_check_text(const char *path, const char *text, size_t size,
                              const sheen_option *options, sheen_diagnostics *diagnostics,
                              sheen_program **program);
void sheen_program_free(sheen_program *program);

/* The paths of the source and of all that it includes. NULL past the last. */
const char *sheen_program_file(const sheen_program *program, size_t index);
/* What `sheen check --signatures` prints, or NULL if there is no memory. */
const char *sheen_program_signatures(sheen_program *program);

/* What `sheen build` writes, byte for byte. */
typedef struct {
    const char *bytes; /* an object file, or the text that --emit asks for; a zero byte follows */
    size_t size;
    const char *header; /* the C header of an object, and otherwise NULL */
} sheen_object;

sheen_status sheen_compile(sheen_program *program, const sheen_option *options,
                           sheen_diagnostics *diagnostics, sheen_object **object);
void sheen_object_free(sheen_object *object);

/* What `sheen timing` finds: no step takes more, whatever its inputs. */
typedef struct {
    bool is_complete;       /* otherwise a warning names each thing that the figures leave out */
    bool is_stack_complete; /* an external's stack is left out unless --assume gives it */
    bool has_cycles;        /* only instructions are counted on some targets */
    uint64_t instructions;
    uint64_t cycles;
    uint64_t stack_bytes;
} sheen_timing;

/* The options, or those of the program, must name a microcontroller with --target. */
sheen_status sheen_bound(sheen_program *program, const sheen_option *options,
                         sheen_diagnostics *diagnostics, sheen_timing **timing);
void sheen_timing_free(sheen_timing *timing);

/* Nodes */

/* The main node of a program, compiled for this machine, with a state of its own. */
typedef struct sheen_node sheen_node;

/* The node starts in its initial state. */
sheen_status sheen_jit(sheen_program *program, const sheen_option *options,
                       sheen_diagnostics *diagnostics, sheen_node **node);
void sheen_node_free(sheen_node *node);

const char *sheen_node_name(const sheen_node *node);

/* A step reads a struct of inputs and writes a struct of outputs. They are laid out as N_in and
 * N_out of the C header, but the outputs end with a bool for each clock that a port is on. */
size_t sheen_node_input_size(const sheen_node *node);
size_t sheen_node_output_size(const sheen_node *node);

/* Which of a step's structs something is in. */
typedef enum {
    SHEEN_INPUT,
    SHEEN_OUTPUT
} sheen_role;

typedef struct {
    const char *name;
    const char *type; /* as text, for people */
    sheen_role role;
    size_t offset;
    size_t size;
    bool is_clocked;        /* it is absent at some steps */
    size_t presence_offset; /* if so, of a bool in the struct of outputs, even for an input */
} sheen_port;

/* The inputs in order, then the outputs. NULL past the last. */
const sheen_port *sheen_node_port(const sheen_node *node, size_t index);

typedef enum {
    SHEEN_BOOL,
    SHEEN_SIGNED,
    SHEEN_UNSIGNED,
    SHEEN_REAL, /* a float or a double, by its size */
    SHEEN_CHAR,
    SHEEN_ENUM,   /* an unsigned integer, which numbers the constructors from 0 */
    SHEEN_OPAQUE, /* the bytes of an external type */
    SHEEN_UNIT    /* no value: it is only present or absent */
} sheen_leaf_kind;

/* A condition for being present: that an unsigned integer has some value. It stands for a clock,
 * the flag of a signal, or the tag of a variant. */
typedef struct sheen_guard {
    sheen_role role; /* a clock's flag is among the outputs, even for an input */
    size_t offset;
    size_t size;
    uint64_t value;
    const struct sheen_guard *next; /* a further condition, or NULL */
} sheen_guard;

/* One scalar of a port, under the name that a trace gives it, such as `gains[0].p`. */
typedef struct {
    const char *name;
    const sheen_port *port;
    sheen_leaf_kind kind;
    size_t offset; /* from the start of the port's struct */
    size_t size;
    const sheen_guard *guard; /* NULL if it is always present */
    const char *const *constructors;
    size_t constructor_count;
    bool has_range; /* declared as a subrange, from low to high */
    int64_t low;
    int64_t high;
} sheen_leaf;

/* The leaves of each port in turn. NULL past the last, or if there is no memory to list them. */
const sheen_leaf *sheen_node_leaf(sheen_node *node, size_t index);

/* The structs must be aligned as malloc aligns them, or as C does, and must not overlap. `inputs`
 * may be NULL if the node has none. They are not checked: a bool must be 0 or 1, and an enumeration
 * or a subrange within its bounds. The bytes of an absent output mean nothing.
 *
 * After SHEEN_REFUSED or SHEEN_NO_MEMORY, reset the node before its next step. */
sheen_status sheen_node_step(sheen_node *node, const void *inputs, void *outputs,
                             sheen_diagnostics *diagnostics);
/* Takes `count` steps, on arrays of that many structs, and stops early at one that fails. Unless
 * `done` is NULL, it receives the number of structs of outputs that were written. */
sheen_status sheen_node_run(sheen_node *node, const void *inputs, void *outputs, size_t count,
                            size_t *done, sheen_diagnostics *diagnostics);
sheen_status sheen_node_reset(sheen_node *node, sheen_diagnostics *diagnostics);

/* A state cannot be saved or copied if it holds addresses: those of a string, of an external node's
 * memory, or of a recursion without bound. Its size is then zero, and the three functions after
 * this one give SHEEN_REFUSED. */
size_t sheen_node_state_size(const sheen_node *node);
sheen_status sheen_node_save(const sheen_node *node, void *bytes, size_t size,
                             sheen_diagnostics *diagnostics);
/* The bytes are those that a node with the same machine code saved, in this process or another.
 * Those of any other node are SHEEN_INVALID. */
sheen_status sheen_node_restore(sheen_node *node, const void *bytes, size_t size,
                                sheen_diagnostics *diagnostics);
/* A second node in the same state, which another thread may step. Nothing is compiled again. */
sheen_status sheen_node_copy(const sheen_node *node, sheen_diagnostics *diagnostics,
                             sheen_node **copy);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
