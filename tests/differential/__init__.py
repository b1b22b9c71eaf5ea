"""Random programs, and the checks that every way of running one gives the same trace.

    types, operators, tree    what a program is made of, in neither syntax
    draw/                     draws a valid program and its inputs
    model                     says what the program means, without sheen
    variants                  rewrites it in ways that keep its meaning
    write/                    writes it in either syntax, and its traces as CSV
    trial                     runs sheen on it, and compares
    hunt                      tries a range of seeds
    shrink                    makes a failing program small
    faults                    breaks each pass in turn, to show that the trials notice
"""
