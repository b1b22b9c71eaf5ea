// What stands at the top of a file: constants, types, nodes, packages and models.
#include "frontend/syntax/lustre/grammar.h"

static void parse_declarations(Parser *parser, Declarations *declarations);

// After one item of a `const` or `type`, whether another follows without repeating the keyword.
static bool at_another_item(const Parser *parser) {
    return parser_at_kind(parser, TOKEN_WORD) && parser_sees(parser, 1, "= : , ;");
}

// names = name {"," name}
static Names parse_names(Parser *parser, const char *what) {
    Names names = {0};
    do {
        PUSH(parser->arena, names, parser_expect_name(parser, what));
    } while (parser_take(parser, ","));
    return names;
}

// constant = name {"," name} [":" type] ["=" expression]
static void parse_constant(Parser *parser, Declarations *declarations) {
    Names names = parse_names(parser, "the name of a constant");
    TypeSyntax *type = parser_take(parser, ":") ? lustre_type(parser) : NULL;
    Expr *value = parser_take(parser, "=") ? lustre_expression(parser) : NULL;
    if (type == NULL && value == NULL) {
        parser_fail(parser, "`=` or `:`");
    }
    FOR_EACH (name, names) {
        PUSH(parser->arena, *declarations, declaration_create(parser, DECLARATION_CONSTANT, name));
        LAST(*declarations)->type = type;
        LAST(*declarations)->value = value;
    }
}

static bool at_node(const Parser *parser) {
    return parser_at(parser, "node function") ||
           (parser_at(parser, "fun extern external unsafe val") && !at_another_item(parser));
}

// Heptagon and Vélus write no semicolon before the next declaration.
static void end_item(Parser *parser) {
    if (!parser_at_kind(parser, TOKEN_END) && !at_node(parser) &&
        !parser_at(parser, "type const")) {
        parser_expect(parser, ";");
    }
}

// constants = constant ";" {constant ";"}
void lustre_constants(Parser *parser, Declarations *declarations) {
    do {
        parse_constant(parser, declarations);
        end_item(parser);
    } while (at_another_item(parser));
}

// What follows the `=` of a type: a type, or Vélus's ["|"] name {"|" name}.
static TypeSyntax *parse_type_definition(Parser *parser) {
    if (!parser_take(parser, "|") && !parser_sees(parser, 1, "|")) {
        return lustre_type(parser);
    }
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_ENUM, parser_here(parser));
    lustre_constructors(parser, type, "|");
    return type;
}

// In Vélus, `type t = A` without a semicolon has one constructor.
static void read_as_lone_constructor(Parser *parser, TypeSyntax *type) {
    if (type->kind == TYPE_SYNTAX_NAME && name_is_capital(type->name.text) &&
        !parser_at(parser, ";")) {
        type->kind = TYPE_SYNTAX_ENUM;
        PUSH(parser->arena, type->members, (VariableSyntax){.name = type->name});
    }
}

// type = name {"," name} ["=" definition]
static void parse_type(Parser *parser, Declarations *declarations) {
    Names names = parse_names(parser, "the name of a type");
    TypeSyntax *type = NULL;
    if (parser_take(parser, "=")) {
        type = parse_type_definition(parser);
        read_as_lone_constructor(parser, type);
    }
    FOR_EACH (name, names) {
        PUSH(parser->arena, *declarations, declaration_create(parser, DECLARATION_TYPE, name));
        LAST(*declarations)->type = type;
    }
}

// ports = "(" [group {";" group} [";"]] ")"
static void parse_ports(Parser *parser, VariableSyntaxes *ports) {
    const Token *opening = parser_peek(parser, 0);
    parser_expect(parser, "(");
    while (!parser_at(parser, ")")) {
        lustre_variable_group(parser, ports);
        if (!parser_take(parser, ";")) {
            break;
        }
    }
    parser_close(parser, ")", opening);
}

static void parse_parameter(Parser *parser, Declarations *parameters);

// Vélus's "external" name "(" type {"," type} ")" "returns" type, whose ports have no names.
static void parse_unnamed_ports(Parser *parser, Declaration *node) {
    parser_expect(parser, "(");
    while (!parser_at(parser, ")")) {
        Name name = {text_format(parser->arena, "x%zu", node->inputs.count), NULL,
                     parser_here(parser)};
        PUSH(parser->arena, node->inputs,
             (VariableSyntax){.name = name, .type = lustre_type(parser)});
        if (!parser_take(parser, ",")) {
            break;
        }
    }
    parser_expect(parser, ")");
    parser_expect(parser, "returns");
    Name name = {.text = "result", .span = parser_here(parser)};
    PUSH(parser->arena, node->outputs, (VariableSyntax){.name = name, .type = lustre_type(parser)});
}

// heading = ["unsafe"] ["extern"] ("node" | "function") ["imported"] name
//               ["<<" parameter {";" parameter} ">>"] [ports "returns" ports]
static Declaration *parse_heading(Parser *parser) {
    bool is_unsafe = false;
    while (parser_at(parser, "unsafe extern external val")) {
        is_unsafe |= token_is(parser_next(parser), "unsafe");
    }
    bool has_keyword = parser_at(parser, "node function fun");
    bool is_function = !has_keyword || !token_is(parser_next(parser), "node");
    if (parser_sees_kind(parser, 1, TOKEN_WORD)) {
        parser_take(parser, "imported");
    }
    Declaration *node = declaration_create(parser, DECLARATION_NODE,
                                           parser_expect_name(parser, "the name of a node"));
    node->is_function = is_function;
    node->is_unsafe = is_unsafe;
    const Token *opening = parser_peek(parser, 0);
    if (parser_take(parser, "<<")) {
        parser_nest(parser);
        do {
            parse_parameter(parser, &node->parameters);
        } while (parser_take(parser, "; ,"));
        parser->nesting--;
        parser_close(parser, ">>", opening);
    }
    node->has_heading = !parser_at(parser, "=");
    if (!has_keyword) {
        parse_unnamed_ports(parser, node);
    } else if (node->has_heading) {
        parse_ports(parser, &node->inputs);
        parser_expect(parser, "returns");
        parse_ports(parser, &node->outputs);
    }
    return node;
}

// parameter = "type" type | ["const"] constant | heading
static void parse_parameter(Parser *parser, Declarations *parameters) {
    if (parser_take(parser, "type")) {
        parse_type(parser, parameters);
    } else if (at_node(parser)) {
        PUSH(parser->arena, *parameters, parse_heading(parser));
    } else {
        parser_take(parser, "const");
        parse_constant(parser, parameters);
    }
}

// Skips a construct that is only for model checkers, from its keyword to `closing`.
static void skip_through(Parser *parser, const char *closing) {
    const Token *opening = parser_next(parser);
    while (!parser_at_kind(parser, TOKEN_END) && !parser_at(parser, closing)) {
        parser_next(parser);
    }
    parser_close(parser, closing, opening);
}

static bool is_marked_main(const Parser *parser, Span node) {
    FOR_EACH (mark, parser->input.main_marks) {
        if (mark >= node.start && mark < node.end) {
            return true;
        }
    }
    return false;
}

// In a file, `const` after a heading starts either its locals or the next declaration.
static bool at_body(const Parser *parser) {
    size_t ahead = 0;
    while (parser_at(parser, "const") && !parser_sees_kind(parser, ahead, TOKEN_END) &&
           !parser_sees(parser, ahead, "var let node function type contract")) {
        ahead++;
    }
    return parser_sees(parser, ahead, "var let");
}

// Kind 2's `contract` is told from Heptagon's by the `returns` of its own heading.
static bool at_heptagon_contract(const Parser *parser) {
    return parser_at(parser, "contract") &&
           !token_is(parser_look_for(parser, 1, "returns var let"), "returns");
}

// contract = "contract" [body] objectives ["with" ports]. The last part lists the variables that
// Heptagon's controller synthesis defines, so a node that has some is incomplete without it.
static void skip_heptagon_contract(Parser *parser) {
    parser_next(parser);
    if (parser_at(parser, "var let")) {
        lustre_body(parser);
    }
    const Token *end = parser_look_for(parser, 0, "with var let node function");
    while (parser_peek(parser, 0) != end) {
        parser_next(parser);
    }
    VariableSyntaxes controllables = {0};
    if (parser_take(parser, "with")) {
        parse_ports(parser, &controllables);
    }
    if (controllables.count > 0 && !parser->is_panicking) {
        Name first = controllables.items[0].name;
        Diagnostic *error =
            report_error(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, first.span,
                         "`%s` is controllable, but sheen synthesises no controller", first.text);
        diagnostic_note(error, NO_SPAN, "make it an input, or a local with an equation");
    }
    if (!parser_at(parser, "var let")) {
        parser_fail(parser, "the body of the node after its contract");
    }
}

// node = heading [";"] [contract] [body [";" | "."]] | heading "=" name [";"]
static Declaration *parse_node(Parser *parser) {
    Span start = parser_here(parser);
    Declaration *node = parse_heading(parser);
    if (parser_take(parser, "=")) {
        node->value = lustre_operand(parser);
    }
    parser_take(parser, ";");
    if (parser_at(parser, "con")) {
        skip_through(parser, "noc");
    } else if (node->value == NULL && at_heptagon_contract(parser)) {
        skip_heptagon_contract(parser);
    }
    if (node->value == NULL && at_body(parser)) {
        node->body = lustre_body(parser);
        parser_take(parser, "; .");
    }
    node->is_main = is_marked_main(parser, parser_since(parser, start));
    return node;
}

// interface = parameter ";" {parameter ";"}
static void parse_interface(Parser *parser, Declarations *items) {
    do {
        Span start = parser_here(parser);
        size_t first = items->count;
        parse_parameter(parser, items);
        for (size_t i = first; i < items->count; i++) {
            items->items[i]->span = parser_since(parser, start);
        }
        parser_expect(parser, ";");
    } while (at_node(parser) || parser_at(parser, "const type") || at_another_item(parser));
}

// package = ("package" | "model") name ["uses" names ";"] ["needs" interface]
//               ["provides" interface] "body" declarations "end"
//         | "package" name ("=" | "is") name "(" static-arguments ")" ";"
static Declaration *parse_package(Parser *parser) {
    const Token *keyword = parser_next(parser);
    DeclarationKind kind = token_is(keyword, "model") ? DECLARATION_MODEL : DECLARATION_PACKAGE;
    Declaration *package = declaration_create(parser, kind, parser_expect_name(parser, "a name"));
    if (kind == DECLARATION_PACKAGE && parser_take(parser, "= is")) {
        package->kind = DECLARATION_INSTANCE;
        package->value = expr_of_name(parser, parser_expect_name(parser, "the name of a model"));
        if (!parser_at(parser, "(")) {
            parser_fail(parser, "the model's arguments");
        }
        package->value->static_arguments = lustre_static_arguments(parser, ")");
        parser_take(parser, ";");
        return package;
    }
    if (parser_take(parser, "uses")) {
        package->uses = parse_names(parser, "the name of a package");
        parser_expect(parser, ";");
    }
    if (kind == DECLARATION_MODEL && parser_take(parser, "needs")) {
        parse_interface(parser, &package->parameters);
    }
    if (parser_take(parser, "provides")) {
        parse_interface(parser, &package->provides);
    }
    parser_expect(parser, "body");
    parse_declarations(parser, &package->members);
    parser_close(parser, "end", keyword);
    parser_take(parser, ";");
    return package;
}

// include = "include" string
static Declaration *parse_include(Parser *parser) {
    parser_next(parser);
    Name path = {.text = "", .span = parser_here(parser)};
    if (parser_at_kind(parser, TOKEN_LITERAL) &&
        parser_peek(parser, 0)->literal->kind == LITERAL_STRING) {
        path.text = parser_next(parser)->literal->text;
    } else {
        parser_fail(parser, "the name of a file, in double quotes");
    }
    parser_take(parser, ";");
    return declaration_create(parser, DECLARATION_INCLUDE, path);
}

// declarations = {"const" constants | "type" type [";"] {type [";"]} | node | "contract" ... "tel"}
static void parse_declarations(Parser *parser, Declarations *declarations) {
    for (;;) {
        if (parser_take(parser, "const")) {
            lustre_constants(parser, declarations);
        } else if (parser_take(parser, "type")) {
            do {
                parse_type(parser, declarations);
                parser_take(parser, ";");
            } while (at_another_item(parser));
        } else if (at_node(parser)) {
            PUSH(parser->arena, *declarations, parse_node(parser));
        } else if (parser_at(parser, "contract")) {
            skip_through(parser, "tel");
            parser_take(parser, ";");
        } else {
            return;
        }
    }
}

// file = {include | package | declarations}
// After a mistake it goes on at the next node, or at the next package if it was in one.
Declarations lustre_file(Parser *parser) {
    Declarations declarations = {0};
    while (!parser_at_kind(parser, TOKEN_END)) {
        size_t position = parser->position;
        bool is_package = parser_at(parser, "package model");
        if (parser_at(parser, "include")) {
            PUSH(parser->arena, declarations, parse_include(parser));
        } else if (is_package) {
            PUSH(parser->arena, declarations, parse_package(parser));
        } else {
            parse_declarations(parser, &declarations);
        }
        if (parser->position == position) {
            parser_fail(parser, "`node`, `function`, `const` or `type`");
        }
        if (parser->is_panicking) {
            parser->nesting = 0;
            parser->branch_nesting = 0;
            parser_recover(parser, is_package ? "package model" : "node function");
        }
    }
    return declarations;
}
