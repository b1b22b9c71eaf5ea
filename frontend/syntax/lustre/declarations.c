// What stands at the top of a file: constants, types, nodes, packages and models.
#include "frontend/syntax/lustre/grammar.h"

static void parse_declarations(Parser *parser, Declarations *declarations);

// After one item of a `const` or `type`, whether another follows without repeating the keyword.
static bool at_another_item(const Parser *parser) {
    return at_kind(parser, TOKEN_WORD) && token_is_any(peek(parser, 1), "= : , ;");
}

static Names parse_names(Parser *parser, const char *what) {
    Names names = {0};
    do {
        PUSH(parser->arena, names, expect_name(parser, what));
    } while (take(parser, ","));
    return names;
}

// constant = name {"," name} [":" type] ["=" expression]
static void parse_constant(Parser *parser, Declarations *declarations) {
    Names names = parse_names(parser, "the name of a constant");
    TypeSyntax *type = take(parser, ":") ? lustre_type(parser) : NULL;
    Expr *value = take(parser, "=") ? lustre_expression(parser) : NULL;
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
    return at_any(parser, "node function") ||
           (at_any(parser, "fun extern external unsafe val") && !at_another_item(parser));
}

// Heptagon and Vélus write no semicolon before the next declaration.
static void end_item(Parser *parser) {
    if (!at_kind(parser, TOKEN_END) && !at_node(parser) && !at_any(parser, "type const")) {
        expect(parser, ";");
    }
}

void lustre_constants(Parser *parser, Declarations *declarations) {
    do {
        parse_constant(parser, declarations);
        end_item(parser);
    } while (at_another_item(parser));
}

// What follows the `=` of a type: a type, or Vélus's ["|"] name {"|" name}.
static TypeSyntax *parse_type_definition(Parser *parser) {
    if (!take(parser, "|") && !token_is(peek(parser, 1), "|")) {
        return lustre_type(parser);
    }
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_ENUM, here(parser));
    lustre_constructors(parser, type, "|");
    return type;
}

// In Vélus, `type t = A` without a semicolon has one constructor.
static void read_as_lone_constructor(Parser *parser, TypeSyntax *type) {
    if (type->kind == TYPE_SYNTAX_NAME && is_capitalised(type->name.text) && !at(parser, ";")) {
        type->kind = TYPE_SYNTAX_ENUM;
        PUSH(parser->arena, type->members, (VariableSyntax){.name = type->name});
    }
}

// type = name {"," name} ["=" definition]
static void parse_type(Parser *parser, Declarations *declarations) {
    Names names = parse_names(parser, "the name of a type");
    TypeSyntax *type = NULL;
    if (take(parser, "=")) {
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
    const Token *opening = peek(parser, 0);
    expect(parser, "(");
    while (!at(parser, ")")) {
        lustre_variable_group(parser, ports);
        if (!take(parser, ";")) {
            break;
        }
    }
    expect_closing(parser, ")", opening);
}

static void parse_parameter(Parser *parser, Declarations *parameters);

// Vélus's "external" name "(" type {"," type} ")" "returns" type, whose ports have no names.
static void parse_unnamed_ports(Parser *parser, Declaration *node) {
    expect(parser, "(");
    while (!at(parser, ")")) {
        Name name = {text_format(parser->arena, "x%zu", node->inputs.count), NULL, here(parser)};
        PUSH(parser->arena, node->inputs,
             (VariableSyntax){.name = name, .type = lustre_type(parser)});
        if (!take(parser, ",")) {
            break;
        }
    }
    expect(parser, ")");
    expect(parser, "returns");
    Name name = {.text = "result", .span = here(parser)};
    PUSH(parser->arena, node->outputs, (VariableSyntax){.name = name, .type = lustre_type(parser)});
}

// heading = ["unsafe"] ["extern"] ("node" | "function") ["imported"] name
//               ["<<" parameter {";" parameter} ">>"] [ports "returns" ports]
static Declaration *parse_heading(Parser *parser) {
    bool is_unsafe = false;
    while (at_any(parser, "unsafe extern external val")) {
        is_unsafe |= token_is(take_next(parser), "unsafe");
    }
    bool has_keyword = at_any(parser, "node function fun");
    bool is_function = !has_keyword || !token_is(take_next(parser), "node");
    if (peek(parser, 1)->kind == TOKEN_WORD) {
        take(parser, "imported");
    }
    Declaration *node =
        declaration_create(parser, DECLARATION_NODE, expect_name(parser, "the name of a node"));
    node->is_function = is_function;
    node->is_unsafe = is_unsafe;
    const Token *opening = peek(parser, 0);
    if (take(parser, "<<")) {
        parser_nest(parser);
        do {
            parse_parameter(parser, &node->parameters);
        } while (parser_take_any(parser, "; ,"));
        parser->nesting--;
        expect_closing(parser, ">>", opening);
    }
    node->has_heading = !at(parser, "=");
    if (!has_keyword) {
        parse_unnamed_ports(parser, node);
    } else if (node->has_heading) {
        parse_ports(parser, &node->inputs);
        expect(parser, "returns");
        parse_ports(parser, &node->outputs);
    }
    return node;
}

// parameter = "type" type | ["const"] constant | heading
static void parse_parameter(Parser *parser, Declarations *parameters) {
    if (take(parser, "type")) {
        parse_type(parser, parameters);
    } else if (at_node(parser)) {
        PUSH(parser->arena, *parameters, parse_heading(parser));
    } else {
        take(parser, "const");
        parse_constant(parser, parameters);
    }
}

static void skip_through(Parser *parser, const char *closing) {
    const Token *opening = take_next(parser);
    while (!at_kind(parser, TOKEN_END) && !at(parser, closing)) {
        take_next(parser);
    }
    expect_closing(parser, closing, opening);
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
    while (at(parser, "const") && peek(parser, ahead)->kind != TOKEN_END &&
           !token_is_any(peek(parser, ahead), "var let node function type contract")) {
        ahead++;
    }
    return token_is_any(peek(parser, ahead), "var let");
}

// Kind 2's `contract` starts a declaration of its own, with a heading.
static bool at_heptagon_contract(const Parser *parser) {
    return at(parser, "contract") && !token_is(look_for(parser, 1, "returns var let"), "returns");
}

// contract = "contract" [body] objectives ["with" ports]. The last part lists the variables that
// Heptagon's controller synthesis defines, so a node that has some is incomplete without it.
static void skip_heptagon_contract(Parser *parser) {
    take_next(parser);
    if (at_any(parser, "var let")) {
        lustre_body(parser);
    }
    const Token *end = look_for(parser, 0, "with var let node function");
    while (peek(parser, 0) != end) {
        take_next(parser);
    }
    VariableSyntaxes controllables = {0};
    if (take(parser, "with")) {
        parse_ports(parser, &controllables);
    }
    if (controllables.count > 0 && !parser->is_lost) {
        Name first = controllables.items[0].name;
        Diagnostic *error =
            report_error(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, first.span,
                         "`%s` is controllable, but sheen synthesises no controller", first.text);
        diagnostic_note(error, NO_SPAN, "make it an input, or a local with an equation");
    }
    if (!at_any(parser, "var let")) {
        parser_fail(parser, "the body of the node after its contract");
    }
}

// node = heading [";"] [contract] [body [";" | "."]] | heading "=" name [";"]
static Declaration *parse_node(Parser *parser) {
    Span start = here(parser);
    Declaration *node = parse_heading(parser);
    if (take(parser, "=")) {
        node->value = lustre_operand(parser);
    }
    take(parser, ";");
    if (at(parser, "con")) {
        skip_through(parser, "noc");
    } else if (node->value == NULL && at_heptagon_contract(parser)) {
        skip_heptagon_contract(parser);
    }
    if (node->value == NULL && at_body(parser)) {
        node->body = lustre_body(parser);
        parser_take_any(parser, "; .");
    }
    node->is_main = is_marked_main(parser, since(parser, start));
    return node;
}

static void parse_interface(Parser *parser, Declarations *items) {
    do {
        Span start = here(parser);
        size_t first = items->count;
        parse_parameter(parser, items);
        for (size_t i = first; i < items->count; i++) {
            items->items[i]->span = since(parser, start);
        }
        expect(parser, ";");
    } while (at_node(parser) || at_any(parser, "const type") || at_another_item(parser));
}

// package = ("package" | "model") name ["uses" names ";"] ["needs" interface]
//               ["provides" interface] "body" declarations "end"
//         | "package" name ("=" | "is") name "(" static-arguments ")" ";"
static Declaration *parse_package(Parser *parser) {
    const Token *keyword = take_next(parser);
    DeclarationKind kind = token_is(keyword, "model") ? DECLARATION_MODEL : DECLARATION_PACKAGE;
    Declaration *package = declaration_create(parser, kind, expect_name(parser, "a name"));
    if (kind == DECLARATION_PACKAGE && parser_take_any(parser, "= is")) {
        package->kind = DECLARATION_INSTANCE;
        package->value = expr_of_name(parser, expect_name(parser, "the name of a model"));
        if (!at(parser, "(")) {
            parser_fail(parser, "the model's arguments");
        }
        package->value->static_arguments = lustre_static_arguments(parser, ")");
        take(parser, ";");
        return package;
    }
    if (take(parser, "uses")) {
        package->uses = parse_names(parser, "the name of a package");
        expect(parser, ";");
    }
    if (kind == DECLARATION_MODEL && take(parser, "needs")) {
        parse_interface(parser, &package->parameters);
    }
    if (take(parser, "provides")) {
        parse_interface(parser, &package->provides);
    }
    expect(parser, "body");
    parse_declarations(parser, &package->members);
    expect_closing(parser, "end", keyword);
    take(parser, ";");
    return package;
}

// include = "include" string
static Declaration *parse_include(Parser *parser) {
    take_next(parser);
    Name path = {.text = "", .span = here(parser)};
    if (at_kind(parser, TOKEN_LITERAL) && peek(parser, 0)->literal->kind == LITERAL_STRING) {
        path.text = take_next(parser)->literal->text;
    } else {
        parser_fail(parser, "the name of a file, in double quotes");
    }
    take(parser, ";");
    return declaration_create(parser, DECLARATION_INCLUDE, path);
}

// Constants, types and nodes, for as long as there are some.
static void parse_declarations(Parser *parser, Declarations *declarations) {
    for (;;) {
        if (take(parser, "const")) {
            lustre_constants(parser, declarations);
        } else if (take(parser, "type")) {
            do {
                parse_type(parser, declarations);
                take(parser, ";");
            } while (at_another_item(parser));
        } else if (at_node(parser)) {
            PUSH(parser->arena, *declarations, parse_node(parser));
        } else if (at(parser, "contract")) {
            skip_through(parser, "tel");
            take(parser, ";");
        } else {
            return;
        }
    }
}

Declarations lustre_file(Parser *parser) {
    Declarations declarations = {0};
    while (!at_kind(parser, TOKEN_END)) {
        size_t position = parser->position;
        bool is_package = at_any(parser, "package model");
        if (at(parser, "include")) {
            PUSH(parser->arena, declarations, parse_include(parser));
        } else if (is_package) {
            PUSH(parser->arena, declarations, parse_package(parser));
        } else {
            parse_declarations(parser, &declarations);
        }
        if (parser->position == position) {
            parser_fail(parser, "`node`, `function`, `const` or `type`");
        }
        if (parser->is_lost) {
            parser->nesting = 0;
            parser->branch_nesting = 0;
            parser_recover(parser, is_package ? "package model" : "node function");
        }
    }
    return declarations;
}
