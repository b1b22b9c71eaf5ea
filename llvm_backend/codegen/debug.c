// Describes functions, source positions, types and variables through LLVM's DIBuilder.
#include "llvm_backend/codegen/debug.h"

#include "support/text.h"

#include <dwarf.h>
#include <limits.h>
#include <llvm-c/DebugInfo.h>
#include <string.h>
#include <unistd.h>

enum {
    DWARF_VERSION = 4, // older debuggers do not read version 5
};

struct DebugInfo {
    LLVMDIBuilderRef builder;
    const char *directory;
    PointerMap files; // of each source
    PointerMap types;
};

static LLVMMetadataRef file_of(Codegen *codegen, const Source *source) {
    DebugInfo *debug = codegen->debug;
    LLVMMetadataRef file = pointer_map_get(&debug->files, source);
    if (!file) {
        file = LLVMDIBuilderCreateFile(debug->builder, source->path, strlen(source->path),
                                       debug->directory, strlen(debug->directory));
        pointer_map_put(codegen->arena, &debug->files, source, file);
    }
    return file;
}

static void add_module_flag(const Codegen *codegen, const char *name, unsigned value) {
    LLVMAddModuleFlag(codegen->module, LLVMModuleFlagBehaviorWarning, name, strlen(name),
                      LLVMValueAsMetadata(int32_constant(codegen, value)));
}

static bool is_optimised(const Codegen *codegen) {
    return codegen->options->level != OPTIMISE_NONE;
}

void debug_begin(Codegen *codegen, const IrProgram *program) {
    const Source *source = program->main->span.source;
    if (!codegen->options->has_debug_info || !source) {
        return;
    }
    char directory[PATH_MAX];
    codegen->debug = NEW(codegen->arena, DebugInfo);
    *codegen->debug = (DebugInfo){
        .builder = LLVMCreateDIBuilder(codegen->module),
        .directory =
            text_duplicate(codegen->arena, getcwd(directory, sizeof directory) ? directory : ""),
    };
    add_module_flag(codegen, "Dwarf Version", DWARF_VERSION);
    add_module_flag(codegen, "Debug Info Version", LLVMDebugMetadataVersion());
    // DWARF has no number for Lustre, and the data is laid out as C's.
    static const char producer[] = "sheen";
    LLVMDIBuilderCreateCompileUnit(codegen->debug->builder, LLVMDWARFSourceLanguageC99,
                                   file_of(codegen, source), producer, sizeof producer - 1,
                                   is_optimised(codegen), "", 0, 0, "", 0, LLVMDWARFEmissionFull, 0,
                                   false, false, "", 0, "", 0);
}

void debug_finish(Codegen *codegen) {
    if (codegen->debug) {
        LLVMDIBuilderFinalize(codegen->debug->builder);
        LLVMDisposeDIBuilder(codegen->debug->builder);
        codegen->debug = NULL;
    }
}

void debug_function(Codegen *codegen, const IrNode *node, const char *name) {
    if (!codegen->debug) {
        return;
    }
    LLVMDIBuilderRef builder = codegen->debug->builder;
    LLVMValueRef function = current_function(codegen);
    Span heading = node->span.source ? node->span : node->program->main->span;
    LLVMMetadataRef file = file_of(codegen, heading.source);
    unsigned line = span_line(heading) + heading.source->lines_before;
    LLVMMetadataRef type =
        LLVMDIBuilderCreateSubroutineType(builder, file, NULL, 0, LLVMDIFlagZero);
    bool is_local = LLVMGetLinkage(function) != LLVMExternalLinkage;
    LLVMSetSubprogram(function, LLVMDIBuilderCreateFunction(
                                    builder, file, name, strlen(name), "", 0, file, line, type,
                                    is_local, true, line, LLVMDIFlagZero, is_optimised(codegen)));
    debug_locate(codegen, heading);
}

// A location takes its file from its scope, and a function may hold code from several files.
static LLVMMetadataRef scope_in(Codegen *codegen, LLVMMetadataRef file) {
    DebugInfo *debug = codegen->debug;
    LLVMMetadataRef function = LLVMGetSubprogram(current_function(codegen));
    if (LLVMDIScopeGetFile(function) == file) {
        return function;
    }
    return LLVMDIBuilderCreateLexicalBlockFile(debug->builder, function, file, 0);
}

void debug_locate(Codegen *codegen, Span span) {
    if (!codegen->debug || !span.source) {
        return;
    }
    unsigned line = span_line(span);
    unsigned column = span.start - span.source->line_starts[line - 1] + 1; // in bytes
    line += span.source->lines_before;
    LLVMMetadataRef scope = scope_in(codegen, file_of(codegen, span.source));
    LLVMSetCurrentDebugLocation2(
        codegen->builder,
        LLVMDIBuilderCreateDebugLocation(codegen->context, line, column, scope, NULL));
}

static LLVMMetadataRef basic_type(const Codegen *codegen, const char *name, uint64_t size,
                                  unsigned encoding) {
    return LLVMDIBuilderCreateBasicType(codegen->debug->builder, name, strlen(name),
                                        size * CHAR_BIT, encoding, LLVMDIFlagZero);
}

static unsigned encoding_of(const IrType *scalar) {
    if (scalar->kind != IR_TYPE_INTEGER) {
        return scalar->kind == IR_TYPE_BOOL ? DW_ATE_boolean : DW_ATE_float;
    }
    if (scalar->flavour == IR_FLAVOUR_CHAR) {
        return DW_ATE_unsigned_char;
    }
    return scalar->is_signed ? DW_ATE_signed : DW_ATE_unsigned;
}

static const char *name_of(const Codegen *codegen, const IrType *type) {
    return type->name ? c_spelling(codegen->arena, type->name) : "";
}

static LLVMMetadataRef enumeration_type(const Codegen *codegen, const IrType *type) {
    LLVMDIBuilderRef builder = codegen->debug->builder;
    LLVMMetadataRef *cases = NEW_ARRAY(codegen->arena, LLVMMetadataRef, type->constructors.count);
    FOR_EACH (constructor, type->constructors) {
        const char *name = c_spelling(codegen->arena, constructor);
        cases[constructor_index] = LLVMDIBuilderCreateEnumerator(builder, name, strlen(name),
                                                                 (int64_t)constructor_index, true);
    }
    const char *name = name_of(codegen, type);
    return LLVMDIBuilderCreateEnumerationType(builder, NULL, name, strlen(name), NULL, 0,
                                              type->size * CHAR_BIT, 0, cases,
                                              (unsigned)type->constructors.count, NULL);
}

static LLVMMetadataRef string_type(const Codegen *codegen) {
    uint64_t size = LLVMPointerSize(LLVMGetModuleDataLayout(codegen->module));
    return LLVMDIBuilderCreatePointerType(codegen->debug->builder,
                                          basic_type(codegen, "char", 1, DW_ATE_unsigned_char),
                                          size * CHAR_BIT, 0, 0, "", 0);
}

static LLVMMetadataRef array_type(const Codegen *codegen, LLVMMetadataRef cell, uint64_t length,
                                  uint64_t size) {
    LLVMDIBuilderRef builder = codegen->debug->builder;
    LLVMMetadataRef range = LLVMDIBuilderGetOrCreateSubrange(builder, 0, (int64_t)length);
    return LLVMDIBuilderCreateArrayType(builder, size * CHAR_BIT, 0, cell, &range, 1);
}

static LLVMMetadataRef debug_type(Codegen *codegen, const IrType *type);

static LLVMMetadataRef record_type(Codegen *codegen, const IrType *type) {
    LLVMDIBuilderRef builder = codegen->debug->builder;
    LLVMMetadataRef *members = NEW_ARRAY(codegen->arena, LLVMMetadataRef, type->fields.count);
    FOR_EACH (field, type->fields) {
        const char *name = c_spelling(codegen->arena, field.name);
        members[field_index] = LLVMDIBuilderCreateMemberType(
            builder, NULL, name, strlen(name), NULL, 0, field.type->size * CHAR_BIT, 0,
            field.offset * CHAR_BIT, LLVMDIFlagZero, debug_type(codegen, field.type));
    }
    const char *name = name_of(codegen, type);
    return LLVMDIBuilderCreateStructType(builder, NULL, name, strlen(name), NULL, 0,
                                         type->size * CHAR_BIT, 0, LLVMDIFlagZero, NULL, members,
                                         (unsigned)type->fields.count, 0, NULL, "", 0);
}

static LLVMMetadataRef describe_type(Codegen *codegen, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_BOOL:
    case IR_TYPE_INTEGER:
    case IR_TYPE_FLOAT:
        return basic_type(codegen, ir_type_text(codegen->arena, type), type->size,
                          encoding_of(type));
    case IR_TYPE_ENUM:
        return enumeration_type(codegen, type);
    case IR_TYPE_STRING:
        return string_type(codegen);
    case IR_TYPE_OPAQUE:
        return array_type(codegen, basic_type(codegen, "byte", 1, DW_ATE_unsigned), type->size,
                          type->size);
    case IR_TYPE_ARRAY:
        return array_type(codegen, debug_type(codegen, type->element), type->length, type->size);
    case IR_TYPE_RECORD:
        return record_type(codegen, type);
    case IR_TYPE_NONE:
        break;
    }
    return NULL;
}

static LLVMMetadataRef debug_type(Codegen *codegen, const IrType *type) {
    LLVMMetadataRef described = pointer_map_get(&codegen->debug->types, type);
    if (!described) {
        described = describe_type(codegen, type);
        pointer_map_put(codegen->arena, &codegen->debug->types, type, described);
    }
    return described;
}

static LLVMMetadataRef location_expression(const Codegen *codegen, DebugPlace place) {
    uint64_t operations[3] = {0};
    size_t count = 0;
    if (place.is_indirect) {
        operations[count++] = DW_OP_deref;
    }
    if (place.offset > 0) {
        operations[count++] = DW_OP_plus_uconst;
        operations[count++] = place.offset;
    }
    return LLVMDIBuilderCreateExpression(codegen->debug->builder, operations, count);
}

void debug_variable(Codegen *codegen, const DebugVariable *described, DebugPlace place) {
    if (!codegen->debug) {
        return;
    }
    LLVMDIBuilderRef builder = codegen->debug->builder;
    LLVMMetadataRef scope = LLVMGetSubprogram(current_function(codegen));
    Span span = described->variable.span;
    LLVMMetadataRef file = span.source ? file_of(codegen, span.source) : NULL;
    unsigned line = span_line(span);
    LLVMMetadataRef type = debug_type(codegen, described->variable.value->type);
    const char *name = described->name;
    LLVMMetadataRef variable =
        described->parameter > 0
            ? LLVMDIBuilderCreateParameterVariable(builder, scope, name, strlen(name),
                                                   described->parameter, file, line, type, true,
                                                   LLVMDIFlagZero)
            : LLVMDIBuilderCreateAutoVariable(builder, scope, name, strlen(name), file, line, type,
                                              true, LLVMDIFlagZero, 0);
    LLVMDIBuilderInsertDeclareRecordAtEnd(
        builder, place.local, variable, location_expression(codegen, place),
        LLVMDIBuilderCreateDebugLocation(codegen->context, line, 0, scope, NULL),
        LLVMGetInsertBlock(codegen->builder));
}
