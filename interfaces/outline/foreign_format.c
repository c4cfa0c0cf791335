#include "outline/foreign_format.h"

#include <string.h>
#include <strings.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define AS_DXF "a text (ASCII) DXF file, for `curve = dxf`"
#define AS_POINTS                                                                                  \
    "one x, y pair on each line, with a blank line between loops, for `curve = polygon`"

/* A format shows itself this early, even after a long preamble. */
enum { HEAD_BYTES = 1 << 16 };

static const char BLANKS[] = " \t", SPACE[] = " \t\r\n";
static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/* Passes over any of the characters `before`, and then over a word in any case if it is there. */
static bool word_take(const char **c, const char *before, const char *word) {
    const char *start = *c + strspn(*c, before);
    const bool found = strncasecmp(start, word, strlen(word)) == 0;
    if (found)
        *c = start + strlen(word);
    return found;
}

static bool starts_with(const char *c, const char *word) {
    return word_take(&c, SPACE, word);
}

static bool holds(span head, const char *word) {
    return memmem(head.begin, span_length(head), word, strlen(word)) != NULL;
}

static bool any_line(span head, bool (*matches)(const char *line)) {
    for (const char *line = head.begin; line < head.end && *line;) {
        if (matches(line))
            return true;
        line += strcspn(line, "\r\n");
        line += strspn(line, SPACE);
    }
    return false;
}

/* As in "Point(1) = {0, 0, 0};" and "Disk(news) = {0, 0, 0, 1};". */
static bool is_gmsh_statement(const char *c) {
    c += strspn(c, BLANKS);
    const size_t name = strspn(c, LETTERS);
    c += name;
    if (name == 0 || !word_take(&c, BLANKS, "("))
        return false;
    c += strcspn(c, ")\r\n");
    return word_take(&c, "", ")") && word_take(&c, BLANKS, "=") && word_take(&c, BLANKS, "{");
}

/* As in "POLYGON ((0 0", also in a table's column or after "SRID=4326;". `gaps` may come between
 * the brackets and the first number. */
static bool is_wkt(const char *line, const char *gaps) {
    static const char *const kinds[] = {"POLYGON", "LINESTRING", "CIRCULARSTRING", "POINT"};
    for (const char *start = line; *start && *start != '\r' && *start != '\n'; start++)
        for (size_t k = 0; k < COUNT(kinds); k++) {
            const char *c = start;
            if (!word_take(&c, "", kinds[k]) || !word_take(&c, " ZMzm", "("))
                continue;
            c += strspn(c, gaps);
            const size_t x = strspn(c, "0123456789+-.eE");
            if (x > 0 && c[x] == ' ' && strspn(c + x + 1, "0123456789+-.") > 0)
                return true;
        }
    return false;
}

/* With its points on lines of their own, well-known text is a point file too. */
static bool is_wkt_on_one_line(const char *line) {
    return !strchr("#%!/;", line[0]) && is_wkt(line, " \t(");
}

static bool is_wkt_on_any_lines(const char *line) {
    return is_wkt(line, " \t(\r\n");
}

static bool is_dxf_section(const char *c) {
    return word_take(&c, BLANKS, "0") && word_take(&c, SPACE, "SECTION") &&
           word_take(&c, SPACE, "2");
}

static bool is_dwg(span head) {
    return span_length(head) > 6 && starts_with(head.begin, "AC") &&
           strspn(head.begin + 2, "0123456789.") >= 3 && strlen(head.begin) <= 6;
}

/* What the file is and what to do about it, or NULL. */
static const char *advice_for(span head, wanted_format wanted) {
    const char *start = head.begin;
    if (starts_with(start, "AutoCAD Binary DXF"))
        return "a binary DXF file; save it as " AS_DXF;
    if (is_dwg(head))
        return "a DWG file; export it as " AS_DXF;
    if (starts_with(start, "%PDF-"))
        return "a PDF file; export its paths as " AS_DXF;
    if (starts_with(start, "ISO-10303-21"))
        return "a STEP file; export a face or a section as " AS_DXF;
    if (starts_with(start, "<") && (holds(head, "<svg") || holds(head, ":svg")))
        return "an SVG file; export its paths as " AS_DXF;
    if (starts_with(start, "{") && holds(head, "\"type\"") && holds(head, "\"coordinates\""))
        return "a GeoJSON file; export it as " AS_DXF ", or as " AS_POINTS;
    if (starts_with(start, "$MeshFormat") || starts_with(start, "$NOD"))
        return "a Gmsh mesh, and only the outline is needed; export that as " AS_DXF
               ", or as " AS_POINTS;
    if (any_line(head, is_dxf_section))
        return wanted == WANTED_DXF ? NULL : "a DXF drawing; read it with `curve = dxf`";
    if (any_line(head, is_gmsh_statement))
        return "a Gmsh geometry script; export the outline as " AS_DXF ", or as " AS_POINTS;
    if (any_line(head, wanted == WANTED_DXF ? is_wkt_on_any_lines : is_wkt_on_one_line))
        return "well-known text (WKT); export it as " AS_DXF ", or as " AS_POINTS;
    return NULL;
}

ife_status foreign_format_refuse(ife_host *host, const char *path, span text,
                                 wanted_format wanted) {
    const span head = {text.begin,
                       span_length(text) < HEAD_BYTES ? text.end : text.begin + HEAD_BYTES};
    const char *advice = advice_for(head, wanted);
    return advice ? host->refuse(host, "file", "%s: this is %s", path, advice) : IFE_OK;
}
