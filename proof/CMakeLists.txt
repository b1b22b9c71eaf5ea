add_library(sheen_proof STATIC
    always/claim.c
    always/evaluator.c
    always/prove.c
    always/reach.c
    always/search.c
    automaton/automaton.c
    automaton/formula.c
    automaton/observations.c
    automaton/picture.c
    diagrams/bdd.c
    diagrams/word.c
    model/flatten.c
    model/leaves.c
    model/merge.c
    model/model.c
    model/naming.c
    model/narrow.c
    model/term.c
    system/comparisons.c
    system/relation.c
    system/system.c
    system/variables.c
)
target_link_libraries(sheen_proof PUBLIC sheen_ir)
