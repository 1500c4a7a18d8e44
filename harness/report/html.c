#include "report/html.h"

#include "base/escape.h"
#include "base/files.h"
#include "report/gnuplot.h"

const char page_head[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>sapq "
    "report</title>\n<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1100px; margin: "
    "0 auto; padding: 1em 1em 4em; }\n"
    "h2 { border-bottom: 1px solid #ccc; margin-top: 2em; } figure { margin: 1.5em 0; } img { max-width: "
    "100%; }\n"
    "figcaption, .note { color: #555; font-size: 14px; } .warning { background: #fff3cd; padding: .5em .8em; "
    "}\n"
    ".scroll { overflow-x: auto; } table { border-collapse: collapse; font-size: 13px; margin: .5em 0; }\n"
    "th, td { padding: 2px 8px; border-bottom: 1px solid #e4e4e4; text-align: left; } th { border-color: "
    "#888; }\n"
    ".figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; } summary { "
    "cursor: pointer; margin: .5em 0; }\n"
    "</style></head><body>\n<h1>sapq report</h1>\n";

void append_element(bytes_t *html, const char *opening, const char *text) {
    bytes_printf(html, "<%s>", opening);
    append_html(html, text);
    bytes_printf(html, "</%.*s>\n", (int)strcspn(opening, " "), opening);
}

void append_table(bytes_t *html, const char *note, table_t table) {
    if (table.count == 0) return;
    if (note[0]) append_element(html, "p class=\"note\"", note);
    append_html_table(html, table);
}

static void append_base64(bytes_t *out, const bytes_t *data) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (uint64_t at = 0; at < data->length; at += 3) {
        const uint64_t count = lesser(3, data->length - at);
        uint32_t group = 0;
        for (uint64_t byte = 0; byte < 3; byte++)
            group = group << 8 | (byte < count ? (uint8_t)data->data[at + byte] : 0);
        for (uint64_t digit = 0; digit < 4; digit++)
            bytes_append(out, digit <= count ? &digits[group >> (18 - 6 * digit) & 63] : "=", 1);
    }
}

/* The SVG goes in as an image, so that nothing in it can act on the page. */
sapq_status_t append_figure(bytes_t *html, const figure_t *figure, const char *folder, const char *name,
                            sapq_error_t *error) {
    const char *path = lasting_text("%s/%s.svg", folder, name);
    AUTO_BYTES image = {0};
    SAPQ_TRY(draw_figure(figure, folder, name, error));
    SAPQ_TRY(read_file(path, &image, error));
    if (!strstr(image.data, "</svg>"))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "gnuplot left %s unfinished: is the disk full?", path);
    bytes_printf(html, "<figure><img alt=\"");
    append_html(html, figure->title);
    bytes_printf(html, "\" src=\"data:image/svg+xml;base64,");
    append_base64(html, &image);
    bytes_printf(html, "\">\n");
    append_element(html, "figcaption",
                   lasting_text("%s. %s Files: figures/%s.*", figure->title, figure->caption, name));
    bytes_printf(html, "</figure>\n");
    return SAPQ_OK;
}
