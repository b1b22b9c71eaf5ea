// Signals are blocked and read from a descriptor, so there is no handler, and no moment at which a
// Ctrl-C could be missed or could cut a compilation short.
#include "cli/repl/console.h"

#include "cli/common/output.h"
#include "simulation/trace/read/lines.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <wchar.h>

enum {
    HISTORY_LINES = 1000,
    MOST_LISTED = 120,
};

struct Console {
    SimLineReader reader; // unless there is an editor
    EditLine *editor;
    History *history;
    const char *history_path;
    Completer completer;
    int signals;
    const char *prompt;
    TextBuilder line;
    uint32_t line_number;
    bool is_put_back;
    bool was_interrupted;
};

static Console *console_of(EditLine *editor) {
    void *console = NULL;
    el_get(editor, EL_CLIENTDATA, &console);
    return console;
}

static const char *prompt_of(EditLine *editor) {
    return console_of(editor)->prompt;
}

static bool is_readable(int descriptor) {
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, 0) > 0;
}

static void take_signal(Console *console) {
    struct signalfd_siginfo signal = {0};
    if (read(console->signals, &signal, sizeof signal) < 0 || signal.ssi_signo == SIGINT) {
        console->was_interrupted = true;
    } else if (signal.ssi_signo == SIGWINCH) {
        el_resize(console->editor);
    } else { // back from Ctrl-Z, after which the shell has had the terminal
        el_set(console->editor, EL_PREP_TERM, 0);
        el_set(console->editor, EL_PREP_TERM, 1);
        el_set(console->editor, EL_REFRESH);
    }
}

// libedit reads through this, which waits for a key or a signal. It returns 1 for a character, 0 at
// the end of the input, and -1 after Ctrl-C.
static int read_character(EditLine *editor, wchar_t *character) {
    Console *console = console_of(editor);
    mbstate_t state = {0};
    while (!console->was_interrupted) {
        fflush(stdout);
        struct pollfd sources[] = {{.fd = console->signals, .events = POLLIN},
                                   {.fd = STDIN_FILENO, .events = POLLIN}};
        if (poll(sources, COUNT_OF(sources), -1) < 0) {
            continue;
        }
        if (sources[0].revents) {
            take_signal(console);
            continue;
        }
        char byte = 0;
        if (read(STDIN_FILENO, &byte, 1) != 1) {
            return 0;
        }
        size_t size = mbrtowc(character, &byte, 1, &state);
        if (size <= 1) {
            return 1;
        }
        if (size == (size_t)-1) {
            state = (mbstate_t){0};
        }
    }
    errno = EINTR;
    return -1;
}

static int compare_words(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void list_words(Strings words) {
    qsort((void *)words.items, words.count, sizeof *words.items, compare_words);
    size_t width = terminal_width(stdout);
    size_t column = width;
    FOR_EACH (word, words) {
        if (word_index == MOST_LISTED) {
            printf("\nand %zu more", words.count - word_index);
            break;
        }
        if (word_index > 0 && text_equal(word, words.items[word_index - 1])) {
            continue;
        }
        bool fits = column + strlen(word) + 2 < width;
        printf("%s%s", fits ? "  " : "\n", word);
        column = (fits ? column + 2 : 0) + strlen(word);
    }
    putchar('\n');
}

// Inserts the prefix that all the matches share, or lists them if that adds nothing.
static unsigned char complete_word(Console *console, Arena *arena, const char *line) {
    Candidates candidates = console->completer.offer(console->completer.context, arena, line);
    const char *typed = line + candidates.start;
    Strings matches = {0};
    size_t common = 0;
    size_t longest = 0;
    FOR_EACH (word, candidates.words) {
        if (!text_starts_with(word, typed)) {
            continue;
        }
        PUSH(arena, matches, word);
        common = matches.count == 1 ? strlen(word) : common;
        longest = strlen(word) > longest ? strlen(word) : longest;
        while (strncmp(word, matches.items[0], common) != 0) {
            common--;
        }
    }
    if (matches.count == 0) {
        return CC_ERROR;
    }
    if (common == strlen(typed) && common < longest) {
        list_words(matches);
        return CC_REDISPLAY;
    }
    el_insertstr(console->editor,
                 text_copy(arena, matches.items[0] + strlen(typed), common - strlen(typed)));
    if (common == longest && candidates.start == 0 && line[0] == ':') {
        el_insertstr(console->editor, " ");
    }
    return CC_REFRESH;
}

// At the start of a line, Tab indents.
static unsigned char complete(EditLine *editor, int key) {
    (void)key;
    const LineInfo *info = el_line(editor);
    Arena *arena = arena_create();
    const char *line = text_copy(arena, info->buffer, (size_t)(info->cursor - info->buffer));
    unsigned char action = CC_REFRESH;
    if (line[strspn(line, " ")] == '\0') {
        el_insertstr(editor, "  ");
    } else {
        action = complete_word(console_of(editor), arena, line);
    }
    arena_destroy(arena);
    return action;
}

static const char *history_path(Arena *arena) {
    const char *chosen = getenv("SHEEN_HISTORY");
    if (chosen) {
        return *chosen ? chosen : NULL;
    }
    const char *home = getenv("HOME");
    return home ? text_format(arena, "%s/.sheen_history", home) : NULL;
}

static void open_editor(Console *console, Arena *arena) {
    setlocale(LC_CTYPE, "");
    HistEvent event;
    console->history = history_init();
    console->history_path = history_path(arena);
    history(console->history, &event, H_SETSIZE, HISTORY_LINES);
    history(console->history, &event, H_SETUNIQUE, 1);
    if (console->history_path) {
        history(console->history, &event, H_LOAD, console->history_path);
    }
    EditLine *editor = console->editor = el_init("sheen", stdin, stdout, stderr);
    el_set(editor, EL_CLIENTDATA, console);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_PROMPT, prompt_of);
    el_wset(editor, EL_GETCFN, read_character);
    el_set(editor, EL_HIST, history, console->history);
    // The narrow form of this call leaks its copies of the two strings.
    el_wset(editor, EL_ADDFN, L"complete", L"Complete a word", complete);
    el_set(editor, EL_BIND, "^I", "complete", NULL);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_source(editor, NULL);
}

Console *console_open(Arena *arena, Completer completer) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGWINCH);
    sigaddset(&signals, SIGCONT);
    Console *console = NEW(arena, Console);
    *console = (Console){.completer = completer,
                         .line = {.arena = arena},
                         .signals = signalfd(-1, &signals, SFD_CLOEXEC)};
    if (console->signals < 0) {
        return NULL;
    }
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)) {
        open_editor(console, arena);
    } else {
        console->reader = sim_line_reader_create(arena, STDIN_FILENO, "<stdin>", NULL);
    }
    return console;
}

void console_close(Console *console) {
    if (console->editor) {
        HistEvent event;
        if (console->history_path) {
            history(console->history, &event, H_SAVE, console->history_path);
        }
        el_end(console->editor);
        history_end(console->history);
    }
    close(console->signals);
}

bool console_is_terminal(const Console *console) {
    return console->editor != NULL;
}

static ConsoleStatus edit_line(Console *console) {
    int count = 0;
    console->was_interrupted = false;
    el_set(console->editor, EL_PREP_TERM, 1); // before the prompt shows, so no key is echoed twice
    const char *line = el_gets(console->editor, &count);
    if (console->was_interrupted || !line) {
        puts(console->was_interrupted ? "^C" : "");
        return console->was_interrupted ? CONSOLE_INTERRUPTED : CONSOLE_END;
    }
    text_append_bytes(&console->line, line, strcspn(line, "\r\n"));
    if (line[strspn(line, " \r\n")] != '\0') {
        HistEvent event;
        history(console->history, &event, H_ENTER, text_finish(&console->line));
    }
    return CONSOLE_LINE;
}

static ConsoleStatus read_plain_line(Console *console) {
    if (sim_line_reader_next(&console->reader) != LINE_READ) {
        return CONSOLE_END;
    }
    text_append_bytes(&console->line, text_finish(&console->reader.line),
                      console->reader.line.length);
    console_take_interrupt(); // discard a Ctrl-C that came while nothing was running
    return CONSOLE_LINE;
}

ConsoleStatus console_read(Console *console, const char *prompt, const char **line) {
    if (!console->is_put_back) {
        console->prompt = prompt;
        console->line.length = 0;
        ConsoleStatus status = console->editor ? edit_line(console) : read_plain_line(console);
        if (status != CONSOLE_LINE) {
            return status;
        }
    }
    console->is_put_back = false;
    console->line_number++;
    *line = text_finish(&console->line);
    return CONSOLE_LINE;
}

void console_put_back(Console *console) {
    console->is_put_back = true;
    console->line_number--;
}

uint32_t console_line_number(const Console *console) {
    return console->line_number;
}

bool console_has_more(const Console *console) {
    return console->editor ? is_readable(STDIN_FILENO)
                           : !sim_line_reader_would_wait(&console->reader);
}

bool console_take_interrupt(void) {
    sigset_t interrupt;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    return sigtimedwait(&interrupt, NULL, &(struct timespec){0}) == SIGINT;
}
