/* The case protocol (see docs/case-format.md) over POSIX regcomp and regexec, in C.UTF-8.
 * Built against glibc, against musl and, with -DUSE_TRE, against TRE.
 * `bre` and `gnu-bre` are the same call, and so are `ere` and `gnu-ere`.
 * Requests run in a child process, so a crash or a hang is just a "limit". */
#define _GNU_SOURCE
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef USE_TRE
#include <tre/regex.h>
#else
#include <regex.h>
#endif

enum { SECONDS = 3, MEMORY = 1 << 30, ID_SIZE = 4096, END_OF_INPUT = 3 };

/* ---- Reading a request ---- */

enum { ID, FLAVOR, OP, PATTERN, FLAGS, TEXT, TEMPLATE, FIELDS };
static const char *const names[FIELDS] = {"id", "flavor", "op", "pattern", "flags", "text", "template"};
static char *field[FIELDS];
static int has_nul;

static char *skip_space(char *p) { return p + strspn(p, " \t\r\n"); }

static long hex4(const char *p) {
    char digits[5] = {0};
    strncpy(digits, p, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

/* Decodes in place the JSON string whose quote is at p. Returns what follows it, or NULL. */
static char *read_string(char *p, int *nul) {
    static const char from[] = "\"\\/bfnrt", to[] = "\"\\/\b\f\n\r\t";
    char *w = p++;
    while (*p != '"') {
        if (!*p) return NULL;
        if (*p != '\\') {
            *w++ = *p++;
        } else if (p[1] == 'u') {
            long c = hex4(p + 2);
            if (c < 0) return NULL;
            p += 6;
            if (c >> 10 == 0x36 && p[0] == '\\' && p[1] == 'u' && hex4(p + 2) >> 10 == 0x37) {
                c = 0x10000 + ((c & 0x3ff) << 10) + (hex4(p + 2) & 0x3ff);
                p += 6;
            }
            int size = wctomb(w, c);
            if (size < 0) return NULL;
            w += size;
            *nul |= c == 0;
        } else {
            const char *escape = p[1] ? strchr(from, p[1]) : NULL;
            if (!escape) return NULL;
            *w++ = to[escape - from];
            p += 2;
        }
    }
    *w = 0;
    return p + 1;
}

/* Returns the comma or brace that ends the JSON value at p, or NULL. */
static char *skip_value(char *p) {
    for (int depth = 0, nul = 0; p && *p;) {
        if (!depth && (*p == ',' || *p == '}')) return p;
        depth += (*p == '[' || *p == '{') - (*p == ']' || *p == '}');
        p = *p == '"' ? read_string(p, &nul) : p + 1;
    }
    return NULL;
}

static int read_request(char *p) {
    memset(field, 0, sizeof field);
    has_nul = 0;
    if (*(p = skip_space(p)) != '{') return 0;
    do {
        int nul = 0;
        char *key = skip_space(p + 1);
        if (*key != '"' || !(p = read_string(key, &nul)) || *(p = skip_space(p)) != ':') return 0;
        char *value = p = skip_space(p + 1);
        if (*value == '"') {
            if (!(p = read_string(value, &nul))) return 0;
            for (int i = 0; i < FIELDS; i++)
                if (!strcmp(key, names[i])) field[i] = value, has_nul |= nul;
        }
        if (!(p = skip_value(p))) return 0;
    } while (*p == ',');
    return field[FLAVOR] && field[OP] && field[PATTERN];
}

/* ---- Writing an answer ---- */

static void put_escaped(FILE *out, const char *s, size_t size) {
    for (; size--; s++) {
        if (*s == '"' || *s == '\\') fprintf(out, "\\%c", *s);
        else if ((unsigned char)*s < ' ') fprintf(out, "\\u%04x", *s);
        else fputc(*s, out);
    }
}

static void put_answer(const char *key, const char *json, const char *message) {
    putchar('{');
    if (field[ID]) {
        printf("\"id\":\"");
        put_escaped(stdout, field[ID], strlen(field[ID]));
        printf("\",");
    }
    printf("\"%s\":%s", key, json);
    if (message) {
        printf(",\"message\":\"");
        put_escaped(stdout, message, strlen(message));
        putchar('"');
    }
    puts("}");
    fflush(stdout);
}

#define PUT_ERROR(kind, message) put_answer("error", "\"" kind "\"", message)
#define FAIL(kind, message) (PUT_ERROR(kind, message), _exit(0))

/* ---- Matching ---- */

static regex_t re;
static regmatch_t *group;
static const char *text;
static regoff_t length, resume, last_end;

static int is(int name, const char *value) { return !strcmp(field[name], value); }
static int flag(char letter, int bit) { return field[FLAGS] && strchr(field[FLAGS], letter) ? bit : 0; }

static int search(regoff_t from) {
    int eflags = flag('b', REG_NOTBOL) | flag('e', REG_NOTEOL);
#ifdef REG_STARTEND
    group[0] = (regmatch_t){.rm_so = from, .rm_eo = length};
    int status = regexec(&re, text, re.re_nsub + 1, group, eflags | REG_STARTEND);
#else /* The library cannot see the text before `from`, so \b and \< may be wrong there. */
    if (from) eflags = flag('n', 1) && text[from - 1] == '\n' ? eflags & ~REG_NOTBOL : eflags | REG_NOTBOL;
    int status = regexec(&re, text + from, re.re_nsub + 1, group, eflags);
    for (size_t i = 0; !status && i <= re.re_nsub; i++)
        if (group[i].rm_so >= 0) group[i].rm_so += from, group[i].rm_eo += from;
#endif
    if (status && status != REG_NOMATCH) FAIL("limit", "regexec failed");
    return !status;
}

/* The next match as sed's s///g finds it: an empty match right after a match is skipped. */
static int next_match(void) {
    while (resume <= length && search(resume)) {
        resume = group[0].rm_eo;
        if (group[0].rm_so == resume)
            do resume++; while (resume < length && (text[resume] & 0xc0) == 0x80);
        if (group[0].rm_eo != last_end) {
            last_end = group[0].rm_eo;
            return 1;
        }
    }
    return 0;
}

static void put_match(FILE *out) {
    for (size_t i = 0; i <= re.re_nsub; i++) {
        fputc(i ? ',' : '[', out);
        if (group[i].rm_so < 0) fputs("null", out);
        else fprintf(out, "[%ld,%ld]", (long)group[i].rm_so, (long)group[i].rm_eo);
    }
    fputc(']', out);
}

static void put_text(FILE *out, regoff_t start, regoff_t end) {
    if (0 <= start && start < end) put_escaped(out, text + start, end - start);
}

static void replace(FILE *out, const char *template) {
    for (const char *p = template; *p; p++) {
        if (*p != '\\') continue;
        int digit = *++p >= '1' && *p <= '9';
        if (!*p) FAIL("template", "trailing backslash");
        if (digit && (size_t)(*p - '0') > re.re_nsub) FAIL("template", "no such group");
        if (!digit && !strchr("&\\\n", *p)) FAIL("unsupported", "escape that POSIX sed does not define");
    }
    regoff_t copied = 0;
    fputc('"', out);
    for (; next_match(); copied = group[0].rm_eo) {
        put_text(out, copied, group[0].rm_so);
        for (const char *p = template; *p; p++) {
            int n = *p == '&' ? 0 : *p == '\\' && *++p >= '1' && *p <= '9' ? *p - '0' : -1;
            if (n < 0) put_escaped(out, p, 1);
            else put_text(out, group[n].rm_so, group[n].rm_eo);
        }
    }
    put_text(out, copied, length);
    fputc('"', out);
}

static void answer(void) {
    int extended = is(FLAVOR, "ere") || is(FLAVOR, "gnu-ere");
    if (!extended && !is(FLAVOR, "bre") && !is(FLAVOR, "gnu-bre")) FAIL("unsupported", "flavor");
    if ((!is(OP, "compile") && !field[TEXT]) || (is(OP, "replace") && !field[TEMPLATE])) FAIL("request", "missing field");
    if (has_nul) FAIL("unsupported", "NUL in a C string");
    if (field[FLAGS] && field[FLAGS][strspn(field[FLAGS], "inbe")]) FAIL("syntax", "unknown flag");

    int status = regcomp(&re, field[PATTERN], (extended ? REG_EXTENDED : 0) | flag('i', REG_ICASE) | flag('n', REG_NEWLINE));
    if (status) {
        char message[100];
        regerror(status, &re, message, sizeof message);
        if (status == REG_ESPACE) FAIL("limit", message);
        FAIL("syntax", message);
    }
    group = calloc(re.re_nsub + 1, sizeof *group);
    text = field[TEXT] ? field[TEXT] : "";
    length = strlen(text), resume = 0, last_end = -1;

    char *json;
    size_t size;
    FILE *out = open_memstream(&json, &size);
    if (is(OP, "compile")) {
        fputs("true", out);
    } else if (is(OP, "is_match")) {
        fputs(search(0) ? "true" : "false", out);
    } else if (is(OP, "find") || is(OP, "full")) { /* If any match spans the text, the leftmost-longest does. */
        if (search(0) && (is(OP, "find") || group[0].rm_eo - group[0].rm_so == length)) put_match(out);
        else fputs("null", out);
    } else if (is(OP, "find_all")) {
        fputc('[', out);
        for (int n = 0; next_match(); n++) {
            if (n) fputc(',', out);
            put_match(out);
        }
        fputc(']', out);
    } else if (is(OP, "replace")) {
        replace(out, field[TEMPLATE]);
    } else if (is(OP, "split")) {
        FAIL("unsupported", "POSIX has no split");
    } else {
        FAIL("request", "unknown op");
    }
    fclose(out);
    free(group);
    regfree(&re);
    put_answer("result", json, NULL);
    free(json);
}

/* ---- Serving ---- */

static void limit_time(double seconds) {
    long micros = seconds * 1e6;
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {micros / 1000000, micros % 1000000}}, NULL);
}

/* Answers requests until one fails, which also frees its memory. `id` outlives a crash. */
static int serve(char *id) {
    const char *timeout = getenv("ORACLE_TIMEOUT");
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_AS, &(struct rlimit){MEMORY, MEMORY});
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
        if (!read_request(line)) FAIL("request", NULL);
        snprintf(id, ID_SIZE, "%s", field[ID] ? field[ID] : "");
        limit_time(timeout ? atof(timeout) : SECONDS);
        answer();
    }
    return END_OF_INPUT;
}

int main(void) {
    if (!setlocale(LC_ALL, "C.UTF-8")) return fputs("no C.UTF-8 locale: apt install libc-bin\n", stderr), 2;
    setvbuf(stdin, NULL, _IONBF, 0); /* A child must not take the next one's requests with it. */
    char *id = mmap(NULL, ID_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int status; id != MAP_FAILED;) {
        pid_t child = fork();
        if (!child) _exit(serve(id));
        if (child < 0 || waitpid(child, &status, 0) < 0) break;
        if (WIFEXITED(status) && WEXITSTATUS(status) == END_OF_INPUT) return 0;
        field[ID] = *id ? id : NULL;
        if (status) PUT_ERROR("limit", "the library crashed or ran out of time");
    }
    return perror("driver"), 2;
}
