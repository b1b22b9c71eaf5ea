add_library(sheen_proof STATIC
    always/evaluator.c
    always/prove.c
    always/reach.c
    always/search.c
    automaton/automaton.c
    automaton/dot.c
    automaton/formula.c
    diagrams/bdd.c
    diagrams/word.c
    model/flatten.c
    model/model.c
    model/operations.c
    model/reduce.c
    model/term.c
    system/comparisons.c
    system/relation.c
    system/system.c
    system/variables.c
)
target_link_libraries(sheen_proof PUBLIC sheen_ir)
