// The names that an external must not take, because they already mean something in C.
#include "llvm_backend/c_interface/names.h"

#include "ir/libm.h"
#include "support/text.h"
#include "support/words.h"

static const char library_names[] =
    // stdlib.h
    "main abort abs alloca aligned_alloc at_quick_exit atexit atof atoi atol atoll bsearch calloc"
    " div drand48 ecvt exit fcvt free gcvt getenv initstate labs ldiv llabs lldiv lrand48 malloc"
    " mblen mbstowcs mbtowc mkstemp mktemp mrand48 on_exit putenv qsort quick_exit rand rand_r"
    " random realloc realpath seed48 select setenv setstate srand srand48 srandom strtod strtof"
    " strtol strtold strtoll strtoul strtoull system uint ulong unsetenv ushort valloc wcstombs"
    " wctomb RAND_MAX EXIT_FAILURE EXIT_SUCCESS"
    // stdio.h
    " clearerr dprintf fclose fdopen feof ferror fflush fgetc fgetpos fgets fileno fopen fprintf"
    " fputc fputs fread freopen fscanf fseek fsetpos ftell fwrite getc getchar getdelim getline"
    " gets getw pclose perror popen printf putc putchar puts putw remove rename rewind scanf"
    " setbuf setvbuf snprintf sprintf sscanf stderr stdin stdout tmpfile tmpnam ungetc vfprintf"
    " vprintf vsnprintf vsprintf BUFSIZ EOF FILE"
    // string.h and ctype.h
    " bcmp bcopy bzero ffs fls index memchr memcmp memcpy memmove memset rindex stpcpy strcasecmp"
    " strcat strchr strcmp strcoll strcpy strcspn strdup strerror strlen strncat strncmp strncpy"
    " strndup strnlen strpbrk strrchr strsep strspn strstr strtok strxfrm isalnum isalpha isascii"
    " isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit toascii"
    " tolower toupper"
    // math.h and complex.h, beyond ir/libm.c
    " cabs carg ccos cexp cimag clog complex conj cpow creal csin csqrt ctan drem exp10 finite"
    " fpclassify frexp frexpf gamma ilogb ilogbf infinity isfinite isgreater isinf isless isnan"
    " isnormal j0 j1 jn llrint llround lrint lrintf lround lroundf modf modff nan nanf nexttoward"
    " pow10 remquo scalb scalbln signbit signgam significand sincos y0 y1 yn HUGE_VAL INFINITY M_E"
    " M_PI M_SQRT2 NAN"
    " frexpl ilogbl llrintf llrintl llroundf llroundl lrintl lroundl modfl nanl nexttowardf"
    " nexttowardl remquof remquol scalblnf scalblnl"
    // time.h, signal.h and the small headers
    " asctime clock clock_gettime ctime daylight difftime gmtime localtime mktime nanosleep"
    " strftime time timer_create timezone tzname tzset kill raise signal assert errno longjmp"
    " setjmp setlocale CHAR_BIT CHAR_MAX CHAR_MIN DBL_EPSILON DBL_MAX DBL_MIN FLT_EPSILON FLT_MAX"
    " FLT_MIN LONG_MAX LONG_MIN"
    " sigaction timegm timer_delete timer_gettime timer_settime timespec_get vfscanf vscanf vsscanf"
    // POSIX
    " accept access acct alarm bind brk chdir chmod chown close connect creat crypt daemon dup"
    " dup2 environ execl execv fcntl fork fstat fsync getcwd getopt getpid getuid ioctl isatty"
    " link listen lseek mkdir mmap nice open optarg optind pause pipe poll read recv revoke rmdir"
    " sbrk send shutdown sleep socket stat swab sync sysconf times truncate unlink usleep wait"
    " write"
    " execve getgid lockf memccpy pread profil pwrite readlink setuid symlink syscall ualarm"
    " vfork";

bool backend_c_library_has(const char *name) {
    return name[0] == '_' || text_starts_with(name, "sheen_") || ir_is_libm_name(name) ||
           word_is_in(name, library_names);
}
